using Com.Shelter.Logging;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Logging.Tests.Appenders;

namespace Springwood.Logging.Tests.Engine;

public sealed class ChangeoverTests : AppenderFixture
{
    [Theory]
    [InlineData("<logger name='other' level='WARN'/>")]
    [InlineData("<property name='unused' scope='context' value='1'/>")]
    [InlineData("<conversionRule conversionWord='unused' converterClass='ch.qos.logback.classic.pattern.DateConverter'/>")]
    public void An_appender_whose_settings_are_the_same_keeps_running(string change)
    {
        using var script = new Script();
        using var engine = Load(script.Xml("s") + Root("s"));

        Reload(engine, change + script.Xml("s") + Root("s"));
        Log(engine, "after");

        Assert.Equal(["Start", "after"], script.Calls);
    }

    [Fact]
    public void A_changed_appender_stops_before_its_successor_starts()
    {
        using var script = new Script();
        using var engine = Load(script.Xml("s") + Root("s"));
        Log(engine, "before");

        Reload(engine, script.Xml("s", "<version>2</version>") + Root("s"));
        Log(engine, "after");
        engine.Flush();

        Assert.Equal(["Start", "before", "Stop", "Start", "after"], script.Calls);
    }

    [Theory]
    [InlineData("<property name='p' value='{0}'/>", "%property{p}")]
    [InlineData("<contextName>{0}</contextName>", "%contextName")]
    public void An_appender_follows_what_it_reads_of_the_configuration_around_it(string around, string pattern)
    {
        using var engine = Load(string.Format(around, "old") + Out(pattern));
        Log(engine, "one");

        Reload(engine, string.Format(around, "new") + Out(pattern));
        Log(engine, "two");
        engine.Flush();

        Assert.Equal(["old", "new"], Folder.Lines("out"));
    }

    [Fact]
    public async Task A_new_level_and_a_new_threshold_take_effect_while_a_queue_is_stuck()
    {
        using var script = new Script();
        script.HangOn("first");
        string Config(string more, string filter) => more + script.Xml("s") + FileAppender("out") + Root("q", "out")
            + Queue("q", "s", "neverBlock='true' queueSize='1000'").Replace("</appender>", filter + "</appender>");
        using var engine = Load(Config("", ""));
        Log(engine, "first");
        script.Await("first");
        Log(engine, "queued");

        await Aside(() => Reload(engine, Config("<logger name='a' level='DEBUG'/>", "<filter class='Threshold' level='INFO'/>")));
        engine.CreateLogger("a").Debug("detail");

        Assert.Equal(["first", "queued", "detail"], Folder.Lines("out"));
        script.Release();
        engine.Flush();
        Assert.Equal(["Start", "first", "queued"], script.Calls);
    }

    [Fact]
    public async Task While_a_changed_appender_hangs_no_call_waits_and_its_successor_gets_each_event()
    {
        using var script = new Script();
        script.HangOn("Stop");
        using var engine = Load(script.Xml("s") + FileAppender("out") + Root("s", "out"));

        await Aside(() => Reload(
            engine, script.Xml("s", "<version>2</version>") + FileAppender("out", "%m.") + Root("s", "out")));
        await Aside(() => Log(engine, Numbers(1000)));

        Eventually.True(() => Folder.Lines("out").Length == 1000, "the healthy file");
        script.Release();
        engine.Flush();
        Assert.Equal(["Start", "Stop", "Start", .. Numbers(1000)], script.Calls);
    }

    [Fact]
    public async Task Events_do_not_overtake_a_queue_that_a_reload_has_taken_away()
    {
        using var script = new Script();
        script.HangOn("first");
        using var engine = Load(script.Xml("s") + Queue("q", "s") + Root("q"));
        Log(engine, "first", "queued");
        script.Await("first");

        await Aside(() => Reload(engine, script.Xml("s") + Root("s")));
        await Aside(() => Log(engine, "direct"));
        script.Release();
        engine.Flush();

        Assert.Equal(["Start", "first", "queued", "direct"], script.Calls);
    }

    [Fact]
    public async Task Queues_that_are_replaced_in_a_row_lose_nothing_although_together_they_hold_more_than_one_may()
    {
        using var script = new Script();
        script.HangOn("first");
        string Config(int size) => script.Xml("s") + Root("q") + Queue("q", "s", $"queueSize='{size}'");
        string[] heavy = [.. Numbers(40).Select(number => number.PadRight(500_000))];
        using var engine = Load(Config(100));
        Log(engine, "first");
        script.Await("first");

        await Aside(() => Reload(engine, Config(200)));
        Log(engine, heavy[..20]);
        await Aside(() => Reload(engine, Config(300)));
        Log(engine, heavy[20..]);
        await Aside(() => Reload(engine, Config(400)));
        script.Release();
        engine.Flush();

        Assert.Equal(["Start", "first", .. Numbers(40)], script.Calls.Select(call => call.TrimEnd()));
    }

    [Fact]
    public async Task A_flush_that_outlasts_a_reload_waits_for_the_events_that_were_handed_over_meanwhile()
    {
        using var script = new Script();
        script.HangOn("first");
        string Config(int size) => script.Xml("s") + Root("q") + Queue("q", "s", $"queueSize='{size}'");
        using var engine = Load(Config(100));
        Log(engine, "first");
        script.Await("first");
        await Aside(() => Reload(engine, Config(200)));
        Log(engine, Numbers(100));
        await Aside(() => Reload(engine, Config(2)));
        string[] callsAtReturn = null;
        var flush = new Thread(() =>
        {
            engine.Flush();
            callsAtReturn = [.. script.Calls];
        });

        flush.Start();
        Eventually.True(() => flush.ThreadState.HasFlag(ThreadState.WaitSleepJoin), "the flush to wait");
        script.OnCall = _ => Thread.Sleep(1);
        script.Release();
        flush.Join();

        Assert.Equal(["Start", "first", .. Numbers(100)], callsAtReturn);
    }

    [Fact]
    public async Task A_queue_that_slowly_writes_what_it_has_inherited_is_not_taken_for_hung()
    {
        using var script = new Script();
        script.HangOn("first");
        string Config(int size) => script.Xml("s") + Root("q") + Queue("q", "s", $"queueSize='{size}'");
        var engine = Load(Config(100));
        Log(engine, "first");
        script.Await("first");
        await Aside(() => Reload(engine, Config(200)));
        Log(engine, Numbers(80));
        await Aside(() => Reload(engine, Config(1)));

        script.OnCall = _ => Thread.Sleep(100);
        script.Release();
        await Aside(engine.Dispose);

        Assert.Equal(["Start", "first", .. Numbers(80), "Stop"], script.Calls);
    }

    [Fact]
    public async Task An_event_that_was_held_up_on_its_way_to_a_queue_that_is_gone_reaches_what_was_behind_it()
    {
        using var script = new Script();
        using var filter = new Script();
        filter.HangOn("slow");
        string first = $"""<appender name="first" class="NOP"><filter class="{filter.FilterClassName}"/></appender>""";
        using var engine = Load(first + script.Xml("s") + Queue("q", "s") + Root("first", "q"));
        var call = Aside(() => Log(engine, "slow"));
        filter.Await("slow");

        await Aside(() => Reload(engine, first + script.Xml("s") + Root("first", "s")));
        await Aside(engine.Flush);
        filter.Release();
        await call;

        Assert.Equal(["Start", "slow"], script.Calls);
    }

    [Fact]
    public async Task A_queue_whose_thread_hangs_in_a_replaced_appender_goes_on_with_the_new_one()
    {
        using Script hung = new(), healthy = new();
        hung.HangOn("first");
        using var engine = Load(hung.Xml("s") + Queue("q", "s") + Root("q"));
        Log(engine, "first", "queued");
        hung.Await("first");

        await Aside(() => Reload(engine, healthy.Xml("s") + Queue("q", "s") + Root("q")));
        healthy.Await("queued");
        hung.Release();
        hung.Await("Stop");
        Log(engine, Numbers(1000));
        engine.Flush();

        Assert.Equal(["Start", "queued", .. Numbers(1000)], healthy.Calls);
        Assert.Equal(1002, Counts(engine, "q").Written);
    }

    [Fact]
    public void A_queue_that_stays_writes_to_the_appender_that_has_changed_behind_it()
    {
        using var engine = Load(FileAppender("out", "old %m") + Queue("q", "out") + Root("q"));
        Log(engine, "one");
        engine.Flush();

        Reload(engine, FileAppender("out", "new %m") + Queue("q", "out") + Root("q"));
        Log(engine, "two");
        engine.Flush();

        Assert.Equal(["old one", "new two"], Folder.Lines("out"));
    }

    [Fact]
    public async Task Stopped_is_final_for_an_appender_behind_one_that_blocks()
    {
        using Script blocker = new(), next = new();
        blocker.HangOn("late");
        var engine = Load(blocker.Xml("blocker") + next.Xml("next") + Root("blocker", "next"));
        var call = Aside(() => Log(engine, "late"));
        blocker.Await("late");

        await Aside(engine.Dispose);
        blocker.Release();
        await call;

        Assert.Equal(["Start", "Stop"], next.Calls);
        Assert.Equal((0, 1), (Counts(engine, "next").Written, Counts(engine, "next").Dropped));
        blocker.Await("Stop");
    }

    [Fact]
    public async Task An_appender_that_hangs_as_it_stops_holds_back_no_other()
    {
        using Script first = new(), last = new();
        first.HangOn("Stop");
        last.HangOn("Stop");
        var engine = Load(first.Xml("first") + FileAppender("out", more: "<immediateFlush>false</immediateFlush>")
            + last.Xml("last") + Root("first", "out", "last"));
        Log(engine, "held");

        var shutdown = Aside(engine.Dispose);

        first.Await("Stop");
        last.Await("Stop");
        Eventually.True(() => Folder.Lines("out") is ["held"], "the file");
        Assert.False(shutdown.IsCompleted);
        await shutdown;
    }

    [Fact]
    public void An_instance_in_two_engines_is_started_by_the_first_and_stopped_by_the_last()
    {
        using var script = new Script();
        var shared = script.NewAppender();
        var first = Create(log => log.Appender(shared));
        var second = Create(log => log.Appender(shared));

        Log(first, "one");
        first.Dispose();
        Log(second, "two");
        second.Dispose();

        Assert.Equal(["Start", "one", "two", "Stop"], script.Calls);
    }

    [Fact]
    public void Events_that_waited_for_the_container_are_not_discarded_by_a_small_queue()
    {
        string path = Folder.Write("logback.xml", $"""
            <configuration>{FileAppender("out")}{Root("q")}<appender name="unused" class="Inbox"/>
            <appender name="q" class="Async" queueSize="64"><appender-ref ref="out"/></appender></configuration>
            """);
        using var engine = new LogEngine(new(WithInbox()) { Path = path }, servicesArePending: true);
        Log(engine, Numbers(1000));

        engine.ServicesAreReady();
        engine.Flush();

        Assert.Equal(Numbers(1000), Folder.Lines("out"));
    }

    [Fact]
    public void A_reload_that_needs_the_container_leaves_the_running_appenders_until_that_is_there()
    {
        string path = Folder.Write("logback.xml", $"<configuration>{Out()}</configuration>");
        var options = WithInbox();
        using var engine = new LogEngine(new(options) { Path = path }, servicesArePending: true);

        Reload(engine, FileAppender("out") + "<appender name='inbox' class='Inbox' pattern='%m'/>" + Root("out", "inbox"));
        Log(engine, "early");
        engine.ServicesAreReady();
        Log(engine, "late");
        engine.Flush();

        Assert.Equal(["early", "late"], Folder.Lines("out"));
        Assert.EndsWith("late", Assert.Single(options.Services.GetRequiredService<Inbox>().Lines));
    }

    [Fact]
    public void Random_configurations_faults_reloads_and_shutdowns_break_no_promise()
    {
        using var simulation = new ChildProcess(
            Folder.Root, [.. ChildProcess.CommandOf("tests/Springwood.Simulation"), "1", "12"]);

        Assert.StartsWith("No fault in 12 rounds", simulation.Succeed(seconds: 600));
    }

    private LogEngineOptions WithInbox() => new()
    {
        Services = new ServiceCollection().AddSingleton<Inbox>().BuildServiceProvider(),
        Properties = { ["dir"] = Folder.Root },
    };
}
