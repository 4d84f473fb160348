using System.Text;

namespace Springwood.Logging.Tests.Appenders;

public sealed class MemoryTests : AppenderFixture
{
    private const int Megabyte = 1024 * 1024;

    [Fact]
    public void The_recorders_limit_counts_the_buffers_that_it_keeps() =>
        Assert.InRange(Growth("Units", "<recorder maxMemory='8MB'/>" + Out(level: "INFO")), 0, 8 * Megabyte);

    [Fact]
    public void An_empty_queue_does_not_keep_the_room_of_large_events() => Assert.InRange(
        Growth("SomeLargeEvents", FileAppender("out", "%.-9m") + Queue("q", "out", "queueSize='8192'") + Root("q")),
        0,
        8 * Megabyte);

    [Fact]
    public void More_tenants_than_sifting_keeps_open_leave_no_work_behind() => Assert.InRange(
        Growth("Tenants", OnRoot("Sifting", """
            <key>tenant</key><maxAppenderCount>10</maxAppenderCount>
            <sift><appender class="RollingFile" file="${dir}/logs/${tenant}.log" compress="true"/></sift>
            """)),
        0,
        6 * Megabyte);

    [Fact]
    public void A_queue_is_full_when_its_events_take_its_bytes()
    {
        using var script = new Script();
        script.HangOn("first");
        using var engine = Load(script.Xml("s") + Queue("q", "s", "neverBlock='true' maxQueueBytes='1MB'") + Root("q"));
        Log(engine, "first");
        script.Await("first");
        var large = new StringBuilder().Append('x', 100_000);

        for (int i = 0; i < 100; i++)
        {
            engine.CreateLogger("a").Info($"{large}");
        }

        script.Release();
        engine.Flush();
        Assert.Equal((8, 93), (Counts(engine, "q").Written, Counts(engine, "q").Dropped));
    }

    [Fact]
    public void The_tail_gives_up_old_events_when_new_ones_are_heavy()
    {
        using var engine = Load(OnRoot("NOP", ""));
        var tail = engine.KeepTail(5000).Events;

        for (int i = 0; i < 100; i++)
        {
            using var pushed = Mdc.Push("body", new string('x', Megabyte / 2));
            Log(engine, $"{i}");
        }

        Assert.InRange(tail.Last - tail.First + 1, 16, 32);
        Assert.Equal("99", tail.Find(tail.Last).Message);
    }

    [Fact]
    public void Long_lived_units_give_the_recorders_memory_to_a_new_one_and_say_what_they_have_lost()
    {
        using var engine = Load("<recorder maxMemory='1MB'/>" + Out("%m|%X{recordedDropped}", level: "INFO"));
        var log = engine.CreateLogger("a");
        var connections = Enumerable.Range(0, 40).Select(_ => OpenUnit(log)).ToList();

        using (Mdc.Begin())
        {
            log.Debug($"first step");
            log.Debug($"second step");
            log.Error($"request failed");
        }

        ExecutionContext.Run(connections[0], _ => log.Error($"connection failed"), null);
        Assert.Equal(
            [
                "first step|", "second step|", "request failed|",
                "The recorder had no room for this work's events. Raise its maxMemory.|200", "connection failed|",
            ],
            Folder.Lines("out"));
        GC.KeepAlive(connections);
    }

    private ExecutionContext OpenUnit(ILogger log)
    {
        ExecutionContext inside = null;
        Time.Advance(TimeSpan.FromMilliseconds(1));
        ExecutionContext.Run(ExecutionContext.Capture(), _ => inside = Fill(Mdc.Begin(), log), null);
        return inside;
    }

    private static ExecutionContext Fill(IDisposable unit, ILogger log)
    {
        for (int i = 0; i < 200; i++)
        {
            log.Debug($"frame {i} of {unit is not null}");
        }

        return ExecutionContext.Capture();
    }

    private long Growth(string scenario, string body)
    {
        Folder.Write("logback.xml", $"<configuration>{body.Replace("${dir}", Folder.Root)}</configuration>");
        using var probe = ChildProcess.Probe(Folder.Root, "Memory." + scenario);
        long bytes = long.Parse(probe.Succeed(seconds: 300));
        TestContext.Current.TestOutputHelper.WriteLine($"{scenario}: {bytes} bytes");
        Assert.Equal("", probe.Error);
        return Math.Max(bytes, 0);
    }
}
