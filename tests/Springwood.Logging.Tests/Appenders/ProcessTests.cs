using System.Text.RegularExpressions;

namespace Springwood.Logging.Tests.Appenders;

/// <summary>
/// Faults that take processes of their own. The probe logs "name number padding" as it is told on standard input.
/// </summary>
public sealed class ProcessTests : AppenderFixture
{
    private const string File = """<file>${dir}/logs/app.log</file><pattern>%m%n</pattern>""";

    [Theory]
    [InlineData("<neverBlock>true</neverBlock>")]
    [InlineData("<discardingThreshold>0</discardingThreshold><maxFlushTime>0</maxFlushTime>")]
    public void When_nobody_reads_the_console_the_program_ends_all_the_same_and_drops_are_counted(string settings)
    {
        Configure("""<appender name="console" class="Console" pattern="%m%n"/>"""
            + OnRoot("Async", """<appender-ref ref="console"/>""" + settings));
        using var probe = Start(readsOutput: false);

        probe.Input.WriteLine("log p 3000 100\nrest\nlog q 20000 100");
        probe.Input.Close();
        probe.Succeed();

        var (queue, console) = (CountsOf(probe, "a"), CountsOf(probe, "console"));
        Assert.Equal(23_000, queue.Written + queue.Dropped);
        Assert.Equal(queue.Written, console.Written + console.Dropped);
        Assert.InRange(console.Written, 1, 1000);
        Assert.Matches(@"dropped \d+ events", probe.Error);
    }

    [Theory]
    [InlineData("Return")]
    [InlineData("Exit")]
    [InlineData("Wait")]
    [InlineData("Throw")]
    public void The_queue_is_written_out_however_the_program_ends(string ending)
    {
        Configure(FileAppender("out") + OnRoot("Async", """<appender-ref ref="out"/><queueSize>2000</queueSize>"""));
        using var probe = ChildProcess.Probe(Folder.Root, "Endings." + ending);
        if (ending == "Wait")
        {
            probe.WaitForOutput("ready");
            probe.Signal("TERM");
        }

        probe.WaitForExit();

        Assert.Equal(Enumerable.Range(0, 1000).Select(i => $"line {i}"), Folder.Lines("out").Take(1000));
        Assert.Equal(ending == "Throw", Folder.Read("out").Contains("the last straw"));
    }

    [Theory]
    [InlineData("File", File)]
    [InlineData("File", File + "<prudent>true</prudent><immediateFlush>false</immediateFlush>")]
    [InlineData("RollingFile", File + "<maxFileSize>200KB</maxFileSize><compress>true</compress>")]
    [InlineData("RollingFile", "<prudent>true</prudent><pattern>%m%n</pattern><maxFileSize>200KB</maxFileSize>"
        + "<fileNamePattern>${dir}/logs/%d.%i.gz</fileNamePattern>")]
    public void Processes_that_share_a_file_lose_and_tear_no_line(string type, string settings)
    {
        Configure(OnRoot(type, settings));
        using ChildProcess one = Start(), two = Start(), three = Start();
        ChildProcess[] probes = [one, two, three];
        Array.ForEach(probes, probe => Tell(probe, "log none 0 0"));

        for (int i = 0; i < probes.Length; i++)
        {
            probes[i].Input.WriteLine($"log p{i} 10000 200\nlog long{i} 50 20000");
            probes[i].Input.Close();
        }

        Array.ForEach(probes, probe => probe.Succeed());
        AssertEachOnce(Enumerable.Range(0, 3).SelectMany(i => Lines($"p{i}", 10_000, 200).Concat(Lines($"long{i}", 50, 20_000))));
    }

    [Theory]
    [InlineData("File", true)]
    [InlineData("RollingFile", false)]
    public void A_full_disk_is_reported_once_the_loss_is_counted_and_the_torn_line_stands_alone(string type, bool flushes)
    {
        Configure(OnRoot(type, File + $"<immediateFlush>{flushes}</immediateFlush>"));
        using var probe = Start();
        Tell(probe, "log a 10 95");

        LimitFileSize(probe, "1550");
        Tell(probe, "log b 10 95");
        Tell(probe, "rest");
        Tell(probe, "log c 10 95");
        LimitFileSize(probe, "unlimited");
        Tell(probe, "rest");
        Tell(probe, "log d 10 95");
        probe.Input.Close();
        probe.Succeed();

        Assert.Equal(
            [.. Lines("a", 10, 95), .. Lines("b", 5, 95), Lines("b", 6, 95).Last()[..50], .. Lines("d", 10, 95)], Folder.Lines(
                "logs/app.log"));
        Assert.Equal((25, 15), CountsOf(probe, "a"));
        Assert.Single(Regex.Matches(probe.Error, "cannot write"));
        Assert.Contains("It lost 15 events", probe.Error);
    }

    [Fact]
    public void Tail_follows_the_active_file_across_rollovers()
    {
        using var engine = Load(Rolling("FixedWindow", "app.%i.gz", more: SizeTrigger("1")));
        using var tail = new ChildProcess(Folder.Root, ["tail", "-F", "-s", "0.05", "logs/app.log"]);

        foreach (string line in (string[])["one", "two", "three"])
        {
            Log(engine, line);
            tail.WaitForOutput(line);
        }

        Assert.Equal("one\ntwo\nthree\n", tail.Output);
    }

    // The half-written archive shows that the calls did not wait for it.
    [Theory]
    [InlineData("SizeAndTimeBased", "app.%d.%i.gz")]
    [InlineData("FixedWindow", "app.%i.zip")]
    public void Calls_go_on_during_a_compression_and_after_a_kill_the_next_start_finishes_it(string policy, string pattern)
    {
        Configure(Rolling(policy, pattern, "<maxFileSize>1MB</maxFileSize>"));
        var random = new Random(1);
        string[] old = [.. Enumerable.Range(0, 2000).Select(_ => random.GetHexString(10_000))];
        System.IO.File.WriteAllLines(Folder.Write("logs/app.log", ""), old);
        using (var probe = Start())
        {
            probe.Input.WriteLine("log p 100 0\ndie-while-compressing");
            Assert.Equal(137, probe.WaitForExit());
        }

        Assert.Equal(Lines("p", 100, 0), Folder.Lines("logs/app.log"));
        Assert.Contains(Names(), name => name.EndsWith(".tmp", StringComparison.Ordinal));
        using var next = Start();
        next.Input.Close();
        next.Succeed();

        Assert.Equal([Path.GetExtension(pattern), ".log"], Names().Select(Path.GetExtension));
        AssertEachOnce(old.Concat(Lines("p", 100, 0)));
    }

    [Fact]
    public void A_pipe_can_be_the_file()
    {
        Configure(OnRoot("File", "<file>/dev/stdout</file><pattern>%m%n</pattern>"));
        using var probe = Start();

        probe.Input.WriteLine("log p 2 1");
        probe.Input.Close();

        Assert.Equal("p 0 x\np 1 x\n", probe.Succeed());
    }

    private static IEnumerable<string> Lines(string name, int count, int padding) =>
        Enumerable.Range(0, count).Select(i => $"{name} {i} {new string('x', padding)}");

    private static void Tell(ChildProcess probe, string command)
    {
        int done = Regex.Count(probe.Error, "(?m)^done");
        probe.Input.WriteLine(command + "\nflush");
        Eventually.True(() => Regex.Count(probe.Error, "(?m)^done") > done, command);
    }

    private static (int Written, int Dropped) CountsOf(ChildProcess probe, string name)
    {
        var match = Regex.Match(probe.Error, $@"counts of {name}: (\d+) (\d+)");
        return (int.Parse(match.Groups[1].Value), int.Parse(match.Groups[2].Value));
    }

    private void LimitFileSize(ChildProcess probe, string bytes)
    {
        string id = Regex.Match(probe.Error, @"process (\d+)").Groups[1].Value;
        using var prlimit = new ChildProcess(Folder.Root, ["prlimit", "--pid", id, $"--fsize={bytes}:"]);
        prlimit.Succeed();
    }

    private void Configure(string body) =>
        Folder.Write("logback.xml", $"<configuration>{body.Replace("${dir}", Folder.Root)}</configuration>");

    // The runtime maps its code through a file, to which a limit on file size would apply.
    private ChildProcess Start(bool readsOutput = true) => new(
        Folder.Root,
        [.. ChildProcess.CommandOf("tests/Springwood.Probe"), "Writer.Obey"],
        new() { ["DOTNET_EnableWriteXorExecute"] = "0" },
        readsOutput);

    private void AssertEachOnce(IEnumerable<string> expected)
    {
        List<string> found = [.. Paths().SelectMany(LinesOf).Order(StringComparer.Ordinal)];
        Assert.Equal(expected.Count(), found.Count);
        Assert.True(expected.Order(StringComparer.Ordinal).SequenceEqual(found));
    }
}
