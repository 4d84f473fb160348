using System.Collections.Concurrent;
using System.Text;

namespace Springwood.Logging.Tests.Appenders;

public sealed class AsyncTests : AppenderFixture
{
    [Fact]
    public void Each_referred_appender_gets_the_event_as_it_was_at_the_call()
    {
        using (var engine = Load(FileAppender("one", "%m|%X{k}|%t|%M") + FileAppender("two")
            + OnRoot(
                "Async", """<appender-ref ref="one"/><appender-ref ref="two"/><includeCallerData>true</includeCallerData>""")))
        {
            var thread = new Thread(() => LogAndChange(engine.CreateLogger("a"))) { Name = "caller" };
            thread.Start();
            thread.Join();
        }

        Assert.Equal(["was [1]|was|caller|LogAndChange", "was|was|caller|?"], Folder.Lines("one"));
        Assert.Equal(["was [1]", "was"], Folder.Lines("two"));
    }

    [Fact]
    public void An_argument_whose_text_is_empty_survives_the_queue()
    {
        using (var engine = Create(log => log.File(Folder["out"]).Pattern("%m%n").Async()))
        {
            engine.CreateLogger("a").Info($"[{new StringBuilder()}]");
        }

        Assert.Equal(["[]"], Folder.Lines("out"));
    }

    [Fact]
    public void As_in_logback_the_last_fifth_of_the_queue_is_kept_for_warnings()
    {
        using var gate = new Gate();
        using var engine = LoadGated(gate, "<queueSize>10</queueSize><neverBlock>true</neverBlock>");

        Log(engine, [.. Enumerable.Repeat("info", 20)]);
        engine.CreateLogger("a").Warn("kept");
        engine.CreateLogger("a").Error("no room");
        gate.Open();
        engine.Dispose();

        Assert.Equal(["first", .. Enumerable.Repeat("info", 9), "kept"], gate.Messages);
        Assert.Equal((11, 12, 0), (Counts(engine).Written, Counts(engine).Dropped, Counts(engine).Failed));
        Assert.Contains("dropped 12 events", Assert.Single(engine.Status.Recent).Text);
    }

    [Fact]
    public void What_queued_up_is_written_with_one_flush()
    {
        using var gate = new Gate();
        using var engine = LoadGated(gate, "");
        Log(engine, [.. Enumerable.Repeat("queued", 100)]);

        gate.Open();

        Eventually.True(() => Counts(engine).Written == 101, "the batch");
        Assert.Equal(1, gate.Flushes);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(100, false)]
    [InlineData(8192, false)]
    [InlineData(64, true)]
    public void From_many_threads_written_and_dropped_add_up_and_each_keeps_its_order(int queueSize, bool neverBlock)
    {
        var engine = Create(log => log.File(Folder["out"]).Named("a").Pattern("%m%n").Async(queueSize, neverBlock));

        Parallel.For(0, 4, thread =>
        {
            for (int i = 0; i < 3000; i++)
            {
                engine.CreateLogger("a").Info($"{thread} {i:D4}");
            }
        });
        engine.Flush();

        string[] lines = Folder.Lines("out");
        Assert.Equal((lines.Length, 12_000 - lines.Length), (Counts(engine).Written, Counts(engine).Dropped));
        Assert.True(neverBlock || lines.Length == 12_000);
        Assert.All(lines.GroupBy(line => line[0]), own => Assert.Equal(own.Distinct().Order(StringComparer.Ordinal), own));
        engine.Dispose();
    }

    [Fact]
    public void An_event_after_a_quiet_spell_is_written_without_a_flush()
    {
        using var engine = Create(log => log.File(Folder["out"]).Pattern("%m%n").Async());
        for (int count = 1; count <= 3; count++)
        {
            // The worker is a real thread, which polls for a tenth of a second before it sleeps.
            Thread.Sleep(count * 80);
            Log(engine, "one");
            Eventually.True(() => Folder.Lines("out").Length == count, "the line");
        }
    }

    [Fact]
    public void A_stop_waits_no_longer_than_maxFlushTime_and_counts_what_is_left()
    {
        using var gate = new Gate();
        var engine = LoadGated(gate, "<maxFlushTime>50</maxFlushTime>");
        Log(engine, "a", "b", "c");

        engine.Dispose();

        Assert.Equal((1, 3), (Counts(engine).Written, Counts(engine).Dropped));
        Assert.Contains(engine.Status.Recent, message => message.Text.Contains("stopped with 3 events"));
    }

    [Fact]
    public async Task A_reload_drains_the_queue_whatever_maxFlushTime_says_and_what_waited_is_not_discarded()
    {
        using var gate = new Gate();
        using var engine = LoadGated(gate, "<maxFlushTime>1</maxFlushTime>");
        Log(engine, "queued");
        Folder.Write(
            "logback.xml", Folder.Read("logback.xml").Replace("<maxFlushTime>1</maxFlushTime>", "<queueSize>16</queueSize>"));

        var before = engine.Running.Pipeline;
        var reload = Task.Factory.StartNew(engine.Reload, TaskCreationOptions.LongRunning);
        Eventually.True(() => engine.Running.Pipeline != before, "the reload to begin");
        Log(engine, [.. Enumerable.Repeat("waited", 500)]);
        gate.Open();

        Assert.True(await reload);
        engine.Flush();
        Assert.Equal(["first", "queued", .. Enumerable.Repeat("waited", 500)], gate.Messages);
    }

    [Fact]
    public void An_appender_that_logs_as_it_writes_does_not_feed_itself()
    {
        using var gate = new Gate();
        using var engine = LoadGated(gate, "<queueSize>1</queueSize>");
        gate.Then = () => Log(engine, "echo");

        gate.Open();
        engine.Flush();

        Assert.Equal(["first"], gate.Messages);
        Assert.Equal(1, Counts(engine).Dropped);
    }

    private static void LogAndChange(ILogger log)
    {
        var (text, list) = (new StringBuilder("was"), new List<int> { 1 });
        using var pushed = Mdc.Push("k", text);
        log.Info($"{text} {list}");
        log.LogInformation("{Text}", text);
        text.Append(" changed");
        list.Clear();
    }

    /// <summary>An engine whose worker is held up inside the event "first".</summary>
    private LogEngine LoadGated(Gate gate, string settings)
    {
        string name = "Gate" + Guid.NewGuid().ToString("N");
        LogPlugins.Register<Appender>(name, _ => gate);
        var engine = Load(
            $"""<appender name="gate" class="{name}"/>""" + OnRoot("Async", """<appender-ref ref="gate"/>""" + settings));
        Log(engine, "first");
        Eventually.True(() => !gate.Messages.IsEmpty, "the first event");
        return engine;
    }

    private sealed class Gate : Appender, IDisposable
    {
        private readonly TaskCompletionSource _opened = new();

        public ConcurrentQueue<string> Messages { get; } = new();

        public Action Then { get; set; }

        public int Flushes { get; private set; }

        public void Open() => _opened.TrySetResult();

        public void Dispose() => Open();

        protected override void Append(LogEvent logEvent)
        {
            Messages.Enqueue(logEvent.Message);
            _opened.Task.Wait();
            Then?.Invoke();
        }

        protected override void Flush() => Flushes++;
    }
}
