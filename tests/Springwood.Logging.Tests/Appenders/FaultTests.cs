using System.Text;

namespace Springwood.Logging.Tests.Appenders;

public sealed class FaultTests : AppenderFixture
{
    private const string File = """<file>${dir}/logs/app.log</file><pattern>%m%n</pattern>""";

    [Theory]
    [InlineData("copytruncate")]
    [InlineData("create")]
    [InlineData("nocreate")]
    public void After_logrotate_the_new_file_has_the_new_lines_and_no_NUL(string way)
    {
        using var engine = Load(OnRoot("File", File));
        Log(engine, "before");
        Folder.Write("rotate.conf", $"{Folder["logs/app.log"]} {{\n rotate 1\n {way}\n}}\n");

        string program = System.IO.File.Exists("/usr/sbin/logrotate") ? "/usr/sbin/logrotate" : "logrotate";
        using var logrotate = new ChildProcess(
            Folder.Root, [program, "--force", "--state", Folder["state"], Folder["rotate.conf"]]);
        logrotate.Succeed();
        Time.Advance(TimeSpan.FromSeconds(1));
        Log(engine, "after");

        Assert.Equal(["after\n", "before\n"], Names().Select(name => Folder.Read("logs/" + name)));
    }

    [Theory]
    [InlineData("File", "rm logs/app.log")]
    [InlineData("File", "rm -r logs")]
    [InlineData("RollingFile", "rm -r logs")]
    [InlineData("RollingFile", "mv logs elsewhere")]
    [InlineData("RollingFile", "mv logs/app.log gone")]
    public void A_file_that_is_taken_away_is_made_again_within_a_second(string type, string command)
    {
        using var engine = Load(OnRoot(type, File));
        Log(engine, "before");

        using var shell = new ChildProcess(Folder.Root, command.Split(' '));
        shell.Succeed();
        Time.Advance(TimeSpan.FromSeconds(1));
        Log(engine, "after");

        Assert.Equal(["app.log: after"], Files());
        Assert.Contains("was deleted or renamed", Assert.Single(engine.Status.Recent).Text);
    }

    [Theory]
    [InlineData("UTF-8", "whole\nto", 0, "whole\nto\nnext\n")]
    [InlineData("UTF-8", "whole\n", 0, "whole\nnext\n")]
    [InlineData("UTF-16LE", "whole\n", 0, "whole\nnext\n")]
    [InlineData("UTF-16LE", "whole\nto", 1, "whole\nto\nnext\n")]
    public void A_line_that_an_earlier_run_left_torn_is_ended_before_the_next(
        string charset, string left, int cut, string expected)
    {
        var encoding = Encoding.GetEncoding(charset);
        System.IO.File.WriteAllBytes(Folder.Write("logs/app.log", ""), encoding.GetBytes(left)[..^cut]);

        RunAt("2024-03-05T10:00Z", OnRoot("File", File + $"<charset>{charset}</charset>"), "next");

        Assert.Equal(encoding.GetBytes(expected), System.IO.File.ReadAllBytes(Paths()[0]));
    }

    [Fact]
    public void A_file_deleted_just_before_the_end_is_reported_and_gets_the_held_events()
    {
        var engine = Load(FileAppender("out", more: "<immediateFlush>false</immediateFlush>")
            + "<root><appender-ref ref='out'/></root>");
        System.IO.File.Delete(Folder["out"]);

        engine.CreateLogger("a").Info("last");
        engine.Dispose();

        Assert.Equal(["last"], Folder.Lines("out"));
        Assert.Contains("was deleted", Assert.Single(engine.Status.Recent).Text);
    }

    [Fact]
    public void A_buffer_is_written_when_it_is_full_and_after_a_second()
    {
        using var engine = Load(OnRoot("File", File + "<immediateFlush>false</immediateFlush><bufferSize>4</bufferSize>"));

        Log(engine, "a", "b", "c");
        Assert.Equal(["app.log: a b"], Files());

        Time.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(["app.log: a b c"], Files());
    }

    [Theory]
    [InlineData("File")]
    [InlineData("RollingFile")]
    public void An_appender_that_cannot_open_its_file_backs_off_counts_and_recovers(string type)
    {
        Folder.Write("logs", "a file in the folder's place");
        using var engine = Load(OnRoot(type, File) + Out());
        Log(engine, "one");
        System.IO.File.Delete(Folder["logs"]);
        Log(engine, "two");
        Assert.NotNull(Counts(engine).Fault);

        Time.Advance(TimeSpan.FromSeconds(1));
        Log(engine, "three");

        Assert.Equal(["app.log: three"], Files());
        Assert.Equal(["one", "two", "three"], Folder.Lines("out"));
        Assert.True(Counts(engine) is { Written: 1, Dropped: 2, Failed: 2, Fault: null });
        Assert.Collection(
            engine.Status.Recent, m => Assert.Contains("cannot write", m.Text), m => Assert.Contains("lost 2 events", m.Text));
    }

    [Fact]
    public void A_status_handler_may_log_to_the_appender_that_failed()
    {
        using var engine = Load(OnRoot("File", "<file>/dev/full</file><immediateFlush>false</immediateFlush>"));
        engine.Status.Reported += message => Log(engine, message.Text);

        Log(engine, "one", "two");
        engine.Flush();

        Assert.True(Counts(engine) is { Written: 0, Failed: 3, Fault: "No space left on device" });
    }

    [Fact]
    public void While_appenders_fail_no_line_has_the_text_of_another()
    {
        const string Pattern = "%m|%X{n}%n";
        var engine = Create(log =>
        {
            log.Appender(new Moody()).Named("moody").Async(64);
            log.File("/dev/full").Named("full").Pattern(Pattern).Async(64);
            log.File(Folder["logs/queued"]).Pattern(Pattern).Async(64);
            log.File(Folder["logs/direct"]).Pattern(Pattern).Buffered();
        });

        Parallel.For(0, 20_000, n => Mdc.With(
            ("n", n), () => engine.CreateLogger("a").Info($"{n} {new StringBuilder().Append('x', n % 700)}")));
        engine.Dispose();

        var expected = Enumerable.Range(0, 20_000).Select(n => $"{n} {new string('x', n % 700)}|{n}").Order(
            StringComparer.Ordinal);
        Assert.All(Paths(), path => Assert.True(expected.SequenceEqual(LinesOf(path).Order(StringComparer.Ordinal))));
        Assert.All(engine.Appenders, counts => Assert.Equal(20_000, counts.Written + counts.Dropped));
        Assert.Equal((10_000, 20_000), (Counts(engine, "moody-output").Failed, Counts(engine, "full-output").Failed));
    }

    [Theory]
    [InlineData("open sesame")]
    [InlineData("open%20sesame")]
    public void A_users_appender_does_not_show_its_credentials_when_it_fails(string quoted)
    {
        using var script = new Script();
        using var engine = Load(script.Xml("a", "<token>open sesame</token>") + Root("a"));
        script.OnCall = _ => throw new IOException($"Refused {quoted}");

        Log(engine, "one");

        Assert.Equal("Refused ****", Counts(engine).Fault);
        Assert.DoesNotContain("sesame", string.Concat(engine.Status.Recent.Select(message => $"{message}{message.Exception}")));
    }

    private sealed class Moody : Appender
    {
        private int _count;

        protected override void Append(LogEvent logEvent)
        {
            if (++_count % 2 == 0)
            {
                throw new InvalidOperationException("not this one");
            }
        }
    }
}
