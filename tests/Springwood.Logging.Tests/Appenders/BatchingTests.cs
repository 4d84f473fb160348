using Springwood.Logging.Appenders;

namespace Springwood.Logging.Tests.Appenders;

public sealed class BatchingTests : AppenderFixture
{
    private readonly List<string> _posts = [];

    [Fact]
    public void Events_count_as_written_when_a_full_batch_a_tick_or_the_stop_has_sent_them()
    {
        var engine = Start(post => _posts.Add(post));

        Log(engine, "a", "b", "c", "d");
        Assert.Equal(3, Counts(engine).Written);
        Time.Advance(TimeSpan.FromSeconds(1));
        Log(engine, "e");
        engine.Dispose();

        Assert.Equal(["a,b,c", "d", "e"], _posts);
        Assert.Equal((5, 0), (Counts(engine).Written, Counts(engine).Dropped));
    }

    [Fact]
    public void A_batch_that_fails_counts_each_of_its_events()
    {
        using var engine = Start(_ => throw new IOException("No route"));

        Log(engine, "a", "b", "c");

        Assert.True(Counts(engine) is { Written: 0, Failed: 3, Fault: "No route" });
    }

    [Fact]
    public void Events_that_it_never_accounts_for_count_as_dropped_when_it_stops()
    {
        var engine = Create(log => log.Appender(new Forgetful()).Named("a"));
        Log(engine, "a", "b");

        engine.Dispose();

        Assert.Equal((0, 2), (Counts(engine).Written, Counts(engine).Dropped));
        Assert.Contains("stopped with 2 events", Assert.Single(engine.Status.Recent).Text);
    }

    private LogEngine Start(Action<string> post) => Create(log => log.Appender(new DigestAppender(post, size: 3)).Named("a"));

    private sealed class Forgetful : BatchingAppender
    {
        protected override void Add(LogEvent logEvent, ReadOnlySpan<byte> record, bool isInBatch)
        {
        }
    }
}

// <snippet extending-batching>
public sealed class DigestAppender(Action<string> post, int size) : BatchingAppender
{
    private readonly List<string> _held = [];

    protected override void Add(LogEvent logEvent, ReadOnlySpan<byte> record, bool isInBatch)
    {
        _held.Add(logEvent.Message);
        if (_held.Count == size)
        {
            Flush();
        }
    }

    protected override void Flush()
    {
        try
        {
            if (_held.Count > 0)
            {
                post(string.Join(',', _held));
                Health.CountWritten(_held.Count);
            }
        }
        catch (IOException exception)
        {
            Health.Fail(exception, lost: _held.Count);
        }

        _held.Clear();
    }
}
// </snippet>
