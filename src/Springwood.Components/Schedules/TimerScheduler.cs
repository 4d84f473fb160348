namespace Springwood.Components;

/// <summary>Runs each job in a loop of its own, on the container's clock.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source with no timer holds nothing to release.")]
internal sealed class TimerScheduler(TimeProvider time) : IJobScheduler
{
    // A timer measures elapsed time. A cron job looks at the clock this often, in case that was set or the machine slept.
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(1);

    private readonly CancellationTokenSource _stopping = new();
    private (ScheduledJob Job, Task Loop)[] _loops = [];

    public Task StartAsync(IReadOnlyList<ScheduledJob> jobs, CancellationToken cancellationToken)
    {
        // No run is to carry the context of whoever started the application.
        using (ExecutionContext.SuppressFlow())
        {
            _loops = [.. jobs.Select(job => (job, LoopAsync(job, _stopping.Token)))];
        }

        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await _stopping.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(_loops.Select(each => each.Loop)).WaitAsync(cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_loops.Where(each => each.Job.LastOutcome == JobOutcome.Running).Select(each => each.Job.Name).ToList()
            is { Count: > 0 } busy)
        {
            throw new TimeoutException(
                $"Shutdown timed out while these jobs ran: {string.Join(", ", busy)}. Have them take a CancellationToken.");
        }
    }

    private async Task LoopAsync(ScheduledJob job, CancellationToken stopping)
    {
        var clock = new JobClock(time, followsWallClock: job.Schedule.Cron is not null);
        DateTimeOffset? last = null;
        while (!stopping.IsCancellationRequested && job.Schedule.Next(clock.Read(), last) is { } due)
        {
            await WaitAsync(job, clock, due, stopping).ConfigureAwait(false);
            last = due;
            if (!stopping.IsCancellationRequested)
            {
                await job.RunAsync(stopping).ConfigureAwait(false);
            }
        }

        job.NextRun = null;
    }

    private async Task WaitAsync(ScheduledJob job, JobClock clock, DateTimeOffset due, CancellationToken stopping)
    {
        var now = clock.Read();
        if (due <= now)
        {
            // A run that is due at once must not hold up the start.
            await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        }

        while (now < due && !stopping.IsCancellationRequested)
        {
            var left = due - now;
            var wait = left < LongestWait ? TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds)) : LongestWait;
            var nextRun = clock.OnWallClock(due);
            var timer = Task.Delay(wait, time, stopping);

            // Only now, so that a test which waits to see this cannot move its clock before the timer is set.
            job.NextRun = nextRun;
            await timer.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            clock.Reached(now + wait);
            now = clock.Read();
        }
    }
}
