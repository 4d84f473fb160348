namespace Springwood.Logging.Tests.Appenders;

public sealed class ReentryTests : AppenderFixture
{
    [Theory]
    [InlineData("s")]
    [InlineData("q")]
    public async Task An_appender_may_wait_for_work_that_logs_on_another_thread(string entry)
    {
        using var script = new Script();
        using var engine = Load(script.Xml("s") + Queue("q", "s") + FileAppender("out") + Root(entry, "out"));
        script.OnCall = call => Task.Run(async () =>
        {
            await Task.Yield();
            Log(engine, "sending " + call);
        }).Wait();

        await Aside(() => Log(engine, "one", "two"));
        engine.Flush();

        Assert.Equal(["Start", "one", "two"], script.Calls);
        Assert.Equal(["one", "sending one", "sending two", "two"], Folder.Lines("out").Order());
        Assert.Equal(2, Counts(engine, entry).Dropped);
        script.OnCall = null;
    }

    [Fact]
    public async Task Two_appenders_that_log_while_each_has_its_turn_get_the_others_line()
    {
        using Script one = new(), two = new();
        using var both = new Barrier(2);
        using var engine = Load(one.Xml("one") + two.Xml("two") + Root("one", "two")
            + "<logger name='one' additivity='false'><appender-ref ref='one'/></logger>"
            + "<logger name='two' additivity='false'><appender-ref ref='two'/></logger>");
        void Meet(string call, string line)
        {
            if (call == "go")
            {
                both.SignalAndWait();
                Log(engine, line);
            }
        }

        one.OnCall = call => Meet(call, "from one");
        two.OnCall = call => Meet(call, "from two");

        await Task.WhenAll(
            Aside(() => engine.CreateLogger("one").Info("go")), Aside(() => engine.CreateLogger("two").Info("go")));
        engine.Flush();

        Assert.Equal(["Start", "go", "from two"], one.Calls);
        Assert.Equal(["Start", "go", "from one"], two.Calls);
    }

    [Fact]
    public void Two_appenders_behind_queues_that_log_each_event_come_to_rest()
    {
        using Script one = new(), two = new();
        using var engine = Load(one.Xml("one") + two.Xml("two") + Queue("q1", "one") + Queue("q2", "two") + Root("q1", "q2"));
        one.OnCall = call => Log(engine, call + "1");
        two.OnCall = call => Log(engine, call + "2");

        Log(engine, "x");

        Eventually.True(() => Counts(engine, "q1").Dropped + Counts(engine, "q2").Dropped == 6, "the echoes to end");
        Assert.Equal(["Start", "x", "x2"], one.Calls);
        Assert.Equal(["Start", "x", "x1"], two.Calls);
    }

    [Theory]
    [InlineData("s")]
    [InlineData("q")]
    public async Task A_caller_may_hold_a_lock_that_the_appender_is_waiting_for(string entry)
    {
        using var script = new Script();
        var programs = new Lock();
        using var engine = Load(script.Xml("s") + Queue("q", "s", "queueSize='1'") + Root(entry));
        script.OnCall = _ => programs.EnterScope().Dispose();

        await Aside(() =>
        {
            lock (programs)
            {
                _ = Aside(() => Log(engine, "first"));
                script.Await("first");
                Log(engine, Numbers(5));
            }
        });
        engine.Flush();

        Assert.Equal(["Start", "first", .. Numbers(5)], script.Calls);
    }

    [Fact]
    public async Task What_one_appender_logs_from_another_thread_may_be_for_one_that_needs_the_callers_lock()
    {
        using Script sender = new(), locker = new();
        var programs = new Lock();
        using var engine = Load(sender.Xml("sender") + locker.Xml("locker") + Root("sender", "locker"));
        sender.OnCall = call => Aside(() => Log(engine, "sending " + call)).Wait();
        locker.OnCall = _ => programs.EnterScope().Dispose();

        await Aside(() =>
        {
            lock (programs)
            {
                Log(engine, "one");
            }
        });
        engine.Flush();

        Assert.Equal(["Start", "sending one", "one"], locker.Calls);
        sender.OnCall = null;
    }

    [Fact]
    public async Task Events_for_an_appender_that_hangs_wait_up_to_a_limit_and_the_rest_are_counted()
    {
        using var script = new Script();
        script.HangOn("first");
        using var engine = Load(script.Xml("s") + Root("s"));
        var hung = Aside(() => Log(engine, "first"));
        script.Await("first");

        await Aside(() => Log(engine, [.. Enumerable.Repeat(new string('x', 512 * 1024), 100)]));

        Assert.NotNull(Counts(engine, "s").Fault);
        script.Release();
        await hung;
        engine.Flush();
        Assert.InRange(Counts(engine, "s").Written, 20, 33);
        Assert.Equal(101, Counts(engine, "s").Written + Counts(engine, "s").Dropped);
        Assert.Null(Counts(engine, "s").Fault);
    }

    [Fact]
    public void An_appender_sees_the_context_of_each_call_and_its_mark_ends_with_the_call()
    {
        using var script = new Script();
        using var engine = Load(script.Xml("s") + Root("s"));
        var seen = new List<object>();
        script.OnCall = _ => seen.Add(Mdc.Get("n"));

        foreach (int n in (int[])[1, 1, 2])
        {
            using var pushed = Mdc.Push("n", $"{n}");
            Log(engine, "one", "two");
        }

        using (ExecutionContext.SuppressFlow())
        {
            Log(engine, "three", "four");
        }

        Assert.Equal(["1", "1", "1", "1", "2", "2", null, null], seen);
    }
}
