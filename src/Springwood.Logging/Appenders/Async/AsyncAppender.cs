using Springwood.Routing;

namespace Springwood.Logging.Appenders;

/// <summary>
/// Copies events into a bounded queue, from which a thread of its own formats them and writes them to other appenders.
/// </summary>
internal sealed class AsyncAppender(AsyncSettings settings) : BatchingAppender, IBuiltInAppender
{
    // As the process ends, a caller that is never to block waits only if so few events are before its own.
    private const int ShortWay = 8;

    private static readonly TimeSpan Forever = TimeSpan.MaxValue;
    private static readonly TimeSpan ShortWayLimit = TimeSpan.FromMilliseconds(100);

    // How long the worker may make no progress before a wait for it ends.
    private static readonly TimeSpan ReplayPatience = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan FlushPatience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan FullPatience = TimeSpan.FromSeconds(30);

    private EventRing _ring = null!;
    private AsyncWorker _worker = null!;
    private long _dropped;
    private long _reported;

    protected override bool IsThreadSafe => true;

    protected override TimeSpan TickPeriod => TimeSpan.FromSeconds(10);

    private TimeSpan Patience
    {
        get
        {
            if (Runner.MayStall)
            {
                return AppenderRunner.StallLimit;
            }

            return settings.MaxFlushTime == TimeSpan.Zero ? Forever : FlushPatience;
        }
    }

    private TimeSpan FlushLimit => !Runner.IsBeingReplaced && settings.MaxFlushTime is { Ticks: > 0 } time ? time : Forever;

    public AppenderFacts Describe() => new(settings.Description)
    {
        Children = settings.Targets,
        IsTransparent = true,
        LeaveBehind = hung => _worker?.LeaveBehind(hung),
        Patience = settings.NeverBlocks ? TimeSpan.Zero : FullPatience,
        MayDiscard = settings.Discards,
        Fault = () => _worker?.IsStalled == true ? "An appender behind it has stopped taking events" : null,
    };

    protected override void Add(LogEvent logEvent, ReadOnlySpan<byte> record, bool isInBatch)
    {
        if (IsEcho(logEvent))
        {
            Health.CountDropped(1);
            return;
        }

        // Weighing runs the user code of an ordinary call, which must not happen while a slot is claimed.
        int weight = logEvent.Weigh();
        long position = _ring.TryAdd(logEvent, weight, LimitFor(logEvent));
        if (position < 0)
        {
            position = AddInTime(logEvent, weight, isInBatch);
        }

        if (position < 0)
        {
            return;
        }

        _worker.Notify(position);
        if (ProcessEnd.IsNear && !AsyncWorker.IsAnyCurrent && logEvent.Cause is null)
        {
            // No flush may follow.
            _worker.AwaitWritten(position + 1, Patience, LastWaitFor(position));
        }
    }

    protected override void Start()
    {
        _ring = new EventRing(settings.Capacity, settings.MostBytes);
        if (settings.Targets.Length == 0)
        {
            _ring.Close();
        }

        _worker = new AsyncWorker(Runner, _ring, settings.Capacity);
    }

    protected override void EndBatch()
    {
    }

    protected override void Tick() => ReportDrops();

    protected override void Flush()
    {
        if (!_worker.AwaitWritten(_ring.Added, Patience, ProcessEnd.IsNear ? FlushLimit : Forever) && !_worker.IsCurrent)
        {
            MarkStuck(Runner);
            Runner.Context.ReportAside(
                $"Appender \"{Name}\" could not write {_ring.Added - _ring.Taken} queued events in time. {Drops()}");
        }
        else if (ProcessEnd.IsNear)
        {
            ReportDrops();
        }
    }

    protected override void Stop()
    {
        _ring.Close();
        long lost = _worker.Stop(Patience, FlushLimit);
        if (lost > 0 || _worker.IsStalled)
        {
            MarkStuck(Runner);
        }

        if (lost > 0)
        {
            Runner.Context.ReportAside(
                $"Appender \"{Name}\" stopped with {lost} events in its queue, which are dropped. {Drops()}");
        }
        else
        {
            ReportDrops();
        }
    }

    private static void MarkStuck(AppenderRunner appender)
    {
        foreach (var child in appender.Children)
        {
            child.IsStuck = true;
            MarkStuck(child);
        }
    }

    /// <summary>
    /// Whether the event is logged by what writes this queue's events, which would then feed itself without end.
    /// </summary>
    private bool IsEcho(LogEvent logEvent)
    {
        if (logEvent.Cause is null)
        {
            return AsyncWorker.IsAnyCurrent && _worker.IsCurrent;
        }

        foreach (var target in Runner.Children)
        {
            if (!target.HasCaused(logEvent))
            {
                return false;
            }
        }

        return true;
    }

    private int LimitFor(LogEvent logEvent) => logEvent.Level < LogLevel.Warning ? settings.CapacityBelowWarn : settings.Capacity;

    private TimeSpan LastWaitFor(long position)
    {
        if (!settings.NeverBlocks)
        {
            return FlushLimit;
        }

        return position - _ring.Taken < ShortWay ? ShortWayLimit : TimeSpan.Zero;
    }

    /// <summary>Waits for room if the settings allow. Returns the event's position, or -1 if it is dropped or deferred.</summary>
    private long AddInTime(LogEvent logEvent, int weight, bool isInBatch)
    {
        bool mayDrop = settings.NeverBlocks || (settings.Discards && logEvent.Level < LogLevel.Warning);
        int limit = LimitFor(logEvent);
        if (limit == 0 || (mayDrop && !Replay.IsUnderWay))
        {
            return Drop();
        }

        // Two workers whose appenders log could wait for each other, and so could a worker and the sender behind it.
        bool isNested = (AsyncWorker.IsAnyCurrent && !isInBatch) || logEvent.Cause is not null;
        bool mayWait = !isNested || Runner.IsDraining;
        while (mayWait && _worker.AwaitRoom(limit, weight, PatienceForRoom(mayDrop)))
        {
            if (_ring.TryAdd(logEvent, weight, limit) is >= 0 and long position)
            {
                return position;
            }
        }

        bool isHopeless = mayDrop || _ring.IsClosed || Runner.IsDraining || (mayWait && Runner.MayStall);
        if (isHopeless && !Runner.HandsOver)
        {
            return Drop();
        }

        // What this would wait for may itself be waiting for something that this caller holds.
        Runner.Defer(logEvent);
        return -1;
    }

    private TimeSpan PatienceForRoom(bool mayDrop)
    {
        if (mayDrop)
        {
            return ReplayPatience;
        }

        return Runner.IsDraining && !Runner.MayStall ? Forever : AppenderRunner.StallLimit;
    }

    private long Drop()
    {
        Health.CountDropped(1);
        Interlocked.Increment(ref _dropped);
        return -1;
    }

    private string Drops() => $"It has dropped {Volatile.Read(ref _dropped)} events for want of room.";

    private void ReportDrops()
    {
        long dropped = Volatile.Read(ref _dropped);
        long before = Interlocked.Exchange(ref _reported, dropped);
        if (dropped > before && settings.Targets.Length > 0)
        {
            Runner.Context.ReportAside(
                $"Appender \"{Name}\" dropped {dropped - before} events, since they came faster than they could be written. "
                + "Raise \"queueSize\" or \"maxQueueBytes\", or make callers wait: \"discardingThreshold\" 0 and "
                + "\"neverBlock\" false.",
                StatusLevel.Warning);
        }
    }
}
