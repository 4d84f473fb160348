namespace Springwood.Core.Tests.Timing;

public sealed class DeadlineTests
{
    private readonly Clock _clock = new();

    [Fact]
    public void It_passes_with_the_clocks_timestamps_whatever_the_wall_clock_does()
    {
        var deadline = Deadline.After(_clock, TimeSpan.FromSeconds(10));

        _clock.Seconds = 4;
        Assert.Equal((false, 6000), (deadline.HasPassed, deadline.MillisecondsLeft));

        _clock.Seconds = 11;
        Assert.Equal((true, TimeSpan.Zero), (deadline.HasPassed, deadline.Left));
    }

    [Fact]
    public void An_infinite_one_never_passes()
    {
        var deadline = Deadline.After(_clock, Timeout.InfiniteTimeSpan);

        _clock.Seconds = int.MaxValue;

        Assert.Equal((false, int.MaxValue), (deadline.HasPassed, deadline.MillisecondsLeft));
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;

        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddHours(-Seconds % 24);
    }
}
