using Microsoft.Extensions.Time.Testing;

namespace Springwood.Components.Tests;

public sealed class ClockStepTests : Scene
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    [Theory]
    [InlineData("Rate", -1)]
    [InlineData("Rate", 1)]
    [InlineData("Delay", -1)]
    [InlineData("Delay", 1)]
    public async Task An_interval_goes_on_evenly_when_the_wall_clock_is_set(string kind, int hours)
    {
        Settings[$"Job:{kind}"] = "10s";
        var time = new SettableClock();
        await using var provider = Services(typeof(Ticking)).AddSingleton<TimeProvider>(time).BuildSpringwoodProvider();
        var job = provider.GetService<ScheduledJobs>().All.Single(each => !each.Schedule.IsOff);
        Eventually.True(() => job.NextRun == time.GetUtcNow() + Interval, "the second run is planned");

        time.Offset = TimeSpan.FromHours(hours);
        for (int i = 0; i < 2; i++)
        {
            time.Elapsed.Advance(Interval);
            Eventually.True(() => job.NextRun == time.GetUtcNow() + Interval, "the next run is planned");
        }

        Assert.Equal("tick, tick, tick", Journal.ToString());
    }

    /// <summary>As on a real machine, its date can be set while its timers and timestamps go on.</summary>
    private sealed class SettableClock : TimeProvider
    {
        public FakeTimeProvider Elapsed { get; } = new();

        public TimeSpan Offset { get; set; }

        public override long TimestampFrequency => Elapsed.TimestampFrequency;

        public override DateTimeOffset GetUtcNow() => Elapsed.GetUtcNow() + Offset;

        public override long GetTimestamp() => Elapsed.GetTimestamp();

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period) =>
            Elapsed.CreateTimer(callback, state, dueTime, period);
    }

    private static class Ticking
    {
        [Component]
        public sealed class Ticker(Journal journal)
        {
            [Scheduled(FixedRate = "${Job:Rate:--}"), Scheduled(FixedDelay = "${Job:Delay:--}")]
            private void Tick() => journal.Add("tick");
        }
    }
}
