namespace Springwood.Logging.Appenders;

/// <summary>
/// Compresses and deletes archives, one job at a time, on a thread that exists only while there is work. It belongs to the
/// engine, so a reload does not wait for it. Each set of archives has at most one job of each kind waiting.
/// </summary>
internal sealed class Housekeeper(StatusChannel status)
{
    // Sifting may open files faster than their folders can be read. A check that is left out comes again at the next opening.
    private const int MostChecks = 256;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan LongestWaitForChecks = TimeSpan.FromSeconds(2);

    private readonly Lock _lock = new();
    private readonly OrderedDictionary<string, Action> _jobs = [];
    private readonly OrderedDictionary<string, Action> _checks = [];
    private Thread? _thread;

    /// <summary>Queues the work that a rollover has left.</summary>
    public void Schedule(string archives, Action job) => Add(_jobs, archives, job, int.MaxValue);

    /// <summary>Queues a look for work that an earlier process has left.</summary>
    public void ScheduleCheck(string archives, Action check) => Add(_checks, archives, check, MostChecks);

    /// <summary>Waits for the jobs, but not for good: the next start finishes what is left.</summary>
    public void AwaitIdle()
    {
        var thread = Volatile.Read(ref _thread);
        if (thread is null || thread == Thread.CurrentThread || thread.Join(LongestWaitForChecks))
        {
            return;
        }

        lock (_lock)
        {
            _checks.Clear();
        }

        if (!thread.Join(LongestWait - LongestWaitForChecks))
        {
            status.ReportFault("Archives are still being compressed. The next start finishes that.", level: StatusLevel.Warning);
        }
    }

    private void Add(OrderedDictionary<string, Action> queue, string archives, Action job, int most)
    {
        lock (_lock)
        {
            // The newer job knows which file is the active one.
            if (queue.Count < most || queue.ContainsKey(archives))
            {
                queue[archives] = job;
            }

            _thread ??= Background.Run("archives", Work);
        }
    }

    private void Work()
    {
        while (Take() is { } job)
        {
            job();
        }
    }

    private Action? Take()
    {
        lock (_lock)
        {
            var queue = _jobs.Count > 0 ? _jobs : _checks;
            if (queue.Count == 0)
            {
                _thread = null;
                return null;
            }

            var job = queue.GetAt(0).Value;
            queue.RemoveAt(0);
            return job;
        }
    }
}
