using Springwood.Routing;

namespace Springwood.Logging.Engine;

/// <summary>
/// Starts, flushes and stops an engine's appenders. Each stops on a thread of its own and waits only for those that write to it,
/// so a slow one holds back no other.
/// </summary>
internal sealed class AppenderSupervisor(AppenderContext context)
{
    // For a log call that has read its route, and has yet to reach the appender.
    private static readonly TimeSpan TimeOnTheWay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestReload = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestFlush = TimeSpan.FromSeconds(10);

    // Each is after those that it writes to. The arrays are replaced whole, for a flush on another thread.
    private volatile AppenderRunner[] _running = [];
    private volatile Job[] _stops = [];
    private HashSet<AppenderRunner> _entries = [];

    // For each appender that has yet to start, the stops that it waits for.
    private Dictionary<AppenderRunner, Job[]> _awaited = [];

    /// <summary>Gives a reload's threads a moment, so that a quick change is complete when the reload returns.</summary>
    public static void AwaitBriefly(IEnumerable<Thread> threads)
    {
        var deadline = RealTime.After(LongestReload);
        foreach (var thread in threads)
        {
            thread.Join(deadline.MillisecondsLeft);
        }
    }

    /// <summary>
    /// Puts the running appenders into a pipeline in place of equal ones. The rest hold their events from now on.
    /// </summary>
    public Changeover Prepare(Pipeline next)
    {
        var unfinished = _stops.Where(stop => stop.Thread.IsAlive).Select(stop => stop.Runner);
        var changeover = new Changeover(context, _running, _entries, [.. unfinished], next);
        _entries = [.. next.Loggers.Values.SelectMany(logger => logger.Appenders)];
        _running = changeover.Running;
        context.Running = next.Appenders;
        return changeover;
    }

    /// <summary>The first start, which is complete when this returns.</summary>
    public void StartHere(Changeover changeover)
    {
        _awaited.Clear();
        foreach (var runner in changeover.Started)
        {
            runner.Start();
        }
    }

    /// <summary>
    /// Stops what a reload has changed or removed, and starts each new appender once its predecessors have stopped.
    /// </summary>
    public List<Thread> StartAside(Changeover changeover)
    {
        var stops = Stop(changeover.Retired, isReload: true);
        List<Thread> threads = [.. stops.Select(stop => stop.Thread)];
        _awaited = _awaited.Where(pair => pair.Key.IsHolding).ToDictionary();
        foreach (var runner in changeover.Started)
        {
            Job[] predecessors = [.. _stops.Where(stop => Changeover.MustFollow(runner, stop.Runner))];
            _awaited[runner] = predecessors;
            threads.Add(Begin(runner, predecessors, runner.Start).Thread);
        }

        return threads;
    }

    public void StopAll()
    {
        context.BeginShutdown(AppenderRunner.BacklogLimit);
        Stop(_running, isReload: false);
        _running = [];
        foreach (var stop in _stops)
        {
            stop.Await();
        }

        foreach (var stop in _stops.Where(stop => !stop.Runner.IsStopped))
        {
            stop.Runner.Abandon();
        }
    }

    /// <param name="isEnding">Whether time is short, so that all flush side by side.</param>
    public void FlushAll(bool isEnding)
    {
        // Before the flush, since one that ends during it may hand its events to an appender that has been flushed already.
        var unfinished = Array.FindAll(_stops, stop => stop.Thread.IsAlive && stop.Thread != Thread.CurrentThread);
        FlushRunning(isEnding);
        if (unfinished.Length == 0)
        {
            return;
        }

        // The queues of a reload under way still have events for the running appenders.
        var deadline = RealTime.After(LongestFlush);
        foreach (var stop in unfinished)
        {
            stop.Thread.Join(deadline.MillisecondsLeft);
        }

        FlushRunning(isEnding);
    }

    private static Job Begin(AppenderRunner runner, Job[] after, Action work, TimeSpan? limit = null)
    {
        var thread = Background.Run(runner.Name, () =>
        {
            foreach (var job in after)
            {
                job.Await();
            }

            work();
        });
        return new Job(runner, thread, limit);
    }

    private static Job[] WritersOf(AppenderRunner runner, IEnumerable<Job> jobs) =>
        [.. jobs.Where(job => job.Runner.Children.Contains(runner))];

    private List<Job> Stop(IEnumerable<AppenderRunner> runners, bool isReload)
    {
        List<Job> earlier = [.. _stops.Where(stop => stop.Thread.IsAlive || !stop.Runner.IsStopped)];
        List<Job> begun = [];
        foreach (var runner in runners.Reverse())
        {
            Job[] after = [.. WritersOf(runner, earlier.Concat(begun)), .. _awaited.GetValueOrDefault(runner, [])];
            begun.Add(Begin(runner, after, () =>
            {
                if (runner.Successor is null)
                {
                    LoggingThread.AwaitDeliveries(TimeOnTheWay);
                }

                runner.Stop(isReload);
                foreach (var other in runner.IsStopped ? [] : _running)
                {
                    other.Facts.LeaveBehind(runner);
                }
            }));
        }

        _stops = [.. earlier, .. begun];
        return begun;
    }

    private void FlushRunning(bool isEnding)
    {
        List<Job> flushes = [];
        foreach (var runner in Enumerable.Reverse(_running))
        {
            if (isEnding)
            {
                // Our queues and senders end their own waits.
                bool isBounded = runner is { IsBuiltIn: true, Appender: not StreamAppender };
                flushes.Add(Begin(runner, WritersOf(runner, flushes), runner.Flush, isBounded ? null : LongestFlush));
            }
            else
            {
                runner.Flush();
            }
        }

        foreach (var flush in flushes)
        {
            flush.Await();
        }
    }

    /// <summary>Work on one appender. It has a limit if it need not end by itself.</summary>
    private sealed record Job(AppenderRunner Runner, Thread Thread, TimeSpan? Limit)
    {
        public void Await() => Thread.Join(Limit ?? Timeout.InfiniteTimeSpan);
    }
}
