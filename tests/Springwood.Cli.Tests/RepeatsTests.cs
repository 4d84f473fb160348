namespace Springwood.Cli.Tests;

public sealed class RepeatsTests
{
    private static readonly LogEntry Event = new() { Time = DateTimeOffset.UnixEpoch, Message = "Sent" };

    private readonly Repeats _repeats = new(3, new SearchProgress());

    [Fact]
    public void An_event_comes_once_however_each_store_has_kept_its_odd_characters()
    {
        Assert.True(_repeats.IsFirst(Event with { Message = "a \ud800 \0 é" }, 0));
        Assert.False(_repeats.IsFirst(Event with { Message = "a ? \\u0000 \\u00E9" }, 1));
        Assert.False(_repeats.IsFirst(Event with { Message = "a \uFFFD \0 é" }, 2));
    }

    [Fact]
    public void The_same_line_of_other_work_or_another_instance_is_another_event()
    {
        var own = Event with { Instance = "one", Fields = [new("requestId", "r1")] };

        Assert.True(_repeats.IsFirst(own, 0));
        Assert.True(_repeats.IsFirst(own with { Instance = "two" }, 1));
        Assert.True(_repeats.IsFirst(own with { Fields = [new("requestId", "r2")] }, 1));
        Assert.False(_repeats.IsFirst(own, 1));
    }

    [Fact]
    public void A_store_that_keeps_no_context_repeats_nothing()
    {
        Assert.True(_repeats.IsFirst(Event with { Instance = "one", Fields = [new("requestId", "r1")] }, 0));
        Assert.False(_repeats.IsFirst(Event, 1));
    }

    [Fact]
    public void Alike_events_of_one_source_all_come_also_when_the_sources_take_turns()
    {
        int[] sources = [0, 1, 0, 1, 1, 2, 2];

        Assert.Equal([true, false, true, false, true, false, false], sources.Select(source => _repeats.IsFirst(Event, source)));
    }
}
