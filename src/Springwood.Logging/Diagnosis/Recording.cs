using Springwood.Context;
using Springwood.Diagnostics;
using Springwood.Routing;

namespace Springwood.Logging.Diagnosis;

/// <summary>
/// The last events of one unit, unformatted. The object and its events are reused, so each method takes the unit that its caller
/// means, and does nothing if the recording has since gone to another.
/// </summary>
internal sealed class Recording(Recorder recorder) : IUnitFeature
{
    private const string DroppedKey = "recordedDropped";
    private const int MostSpares = 256;

    // An empty event, with the small buffer that it may keep.
    private const int SpareWeight = 1024;
    private const int MostKeptBySpare = 512;

    // Memory is reserved in steps, so that most events touch nothing that other threads share.
    private const int Step = 4096;

    private const int MostTriesForRoom = 3;

    private readonly Lock _lock = new();

    // Apart, so that a loop of queries cannot push the lines out.
    private readonly Lane _lines = new();
    private readonly Lane _waits = new();
    private readonly Stack<LogEvent> _spares = [];
    private MdcUnit? _unit;
    private long _weight;
    private long _reserved;

    // A unit that is never disposed must not keep its share of the memory for good.
    ~Recording() => GiveUp(long.MaxValue);

    /// <summary>The timestamp of its unit's first event, or the least while it is idle.</summary>
    public long BegunAt { get; private set; } = long.MinValue;

    private long Held => _weight + ((long)_spares.Count * SpareWeight);

    /// <summary>Writes events that were held back, each marked with the reason.</summary>
    public static void Write(IEnumerable<Entry> entries, string reason)
    {
        foreach (var (logger, logEvent, _) in entries.OrderBy(entry => entry.Event.UtcTicks))
        {
            logEvent.IsWanted = true;
            logEvent.Context = logEvent.Context.With("recorded", reason);

            // A reload may have added a rule since it was recorded.
            logEvent.RedactAgain(logger.Rules);
            logger.Write(logEvent, LoggingThread.Current);
        }
    }

    public void Begin(MdcUnit unit)
    {
        lock (_lock)
        {
            _unit = unit;
            BegunAt = recorder.Time.GetTimestamp();
        }
    }

    public void Add(MdcUnit unit, EventLogger logger, LogEvent logEvent)
    {
        int weight = Math.Max(logEvent.Weigh(), SpareWeight);
        int triesLeft = weight > recorder.MaxMemory ? 0 : MostTriesForRoom;
        while (!TryAdd(unit, new Entry(logger, logEvent, weight), isLastTry: triesLeft-- == 0))
        {
            recorder.MakeRoom(weight);
        }
    }

    /// <summary>Takes the events out, as copies. The first line and the first wait say how many did not fit.</summary>
    public List<Entry> TakeAll(MdcUnit unit)
    {
        List<Entry> taken = [];
        lock (_lock)
        {
            if (_unit != unit)
            {
                return taken;
            }

            Take(_lines, taken);
            Take(_waits, taken);
        }

        return taken;
    }

    public void End(MdcUnit unit)
    {
        if (!unit.IsMuted && (unit.HasFailed || IsSlow(unit)))
        {
            Write(TakeAll(unit), unit.HasFailed ? "failed" : "slow");
        }
        else if (unit.HasThrown && unit.Parent?.Live is { } outer)
        {
            // The exception may be on its way to the outer unit, which then needs to know what led to it.
            foreach (var entry in TakeAll(unit))
            {
                recorder.Record(outer, entry.Logger, entry.Event);
            }
        }
        else if (unit.HasThrown)
        {
            recorder.Linger(this, unit);
            return;
        }
        else if ((unit.Root == unit ? unit.Awaiter : unit.Parent)?.Live is { } awaiter)
        {
            HandWaitsTo(awaiter, unit);
        }

        recorder.Release(this, unit);
    }

    /// <summary>Drops the unit's events, and tells whether the object is free for another.</summary>
    public bool Clear(MdcUnit unit)
    {
        lock (_lock)
        {
            if (_unit != unit)
            {
                return false;
            }

            Empty(_lines);
            Empty(_waits);
            _unit = null;
            BegunAt = long.MinValue;
            ReturnUnused();
            return true;
        }
    }

    /// <summary>Frees so many bytes if it has them: its spare events first, then its oldest waits, then lines.</summary>
    public void GiveUp(long bytes)
    {
        lock (_lock)
        {
            _spares.Clear();
            foreach (var lane in (ReadOnlySpan<Lane>)[_waits, _lines])
            {
                while (_reserved - _weight < bytes && lane.Entries.TryDequeue(out var oldest))
                {
                    _weight -= oldest.Weight;
                    lane.Dropped++;
                }

                lane.Entries.TrimExcess();
            }

            _spares.TrimExcess();
            ReturnUnused();
        }
    }

    // An event that a nested unit has handed on may bring that unit's count.
    private static long DroppedBefore(LogEvent logEvent) => logEvent.Context.Get(DroppedKey) as long? ?? 0;

    // By the engine's clock too, which a test may have replaced.
    private bool IsSlow(MdcUnit unit) => recorder.SlowAfter is { } limit
        && (Environment.TickCount64 - unit.StartedAt > limit.TotalMilliseconds || recorder.Time.GetElapsedTime(BegunAt) > limit);

    /// <summary>False if there is no room, and it is worth trying again.</summary>
    private bool TryAdd(MdcUnit unit, Entry offered, bool isLastTry)
    {
        lock (_lock)
        {
            if (_unit != unit)
            {
                return true;
            }

            var lane = offered.Logger.Name == Wait.LoggerName ? _waits : _lines;
            lane.LastLogger = offered.Logger;
            if (lane.Entries.Count == recorder.Capacity)
            {
                lane.Dropped += 1 + DroppedBefore(lane.Entries.Peek().Event);
                RemoveOldest(lane);
            }

            if (!TryReserve(_spares.Count > 0 ? offered.Weight - SpareWeight : offered.Weight))
            {
                lane.Dropped += isLastTry ? 1 : 0;
                return isLastTry;
            }

            var copy = _spares.TryPop(out var spare) ? spare : new LogEvent();
            copy.CopyFrom(offered.Event);
            copy.ForgetObjects();
            lane.Entries.Enqueue(offered with { Event = copy });
            _weight += offered.Weight;
            return true;
        }
    }

    private bool TryReserve(int bytes)
    {
        long missing = Held + bytes - _reserved;
        if (missing <= 0)
        {
            return true;
        }

        long wanted = Math.Max(missing, Step);
        if (!recorder.TryReserve(wanted))
        {
            wanted = missing;
            if (!recorder.TryReserve(wanted))
            {
                return false;
            }
        }

        _reserved += wanted;
        return true;
    }

    private void ReturnUnused()
    {
        if (_reserved > Held)
        {
            recorder.Free(_reserved - Held);
            _reserved = Held;
        }
    }

    // The outer unit has waited for them too, and may yet turn out slow.
    private void HandWaitsTo(MdcUnit outer, MdcUnit unit)
    {
        List<Entry> waits = [];
        lock (_lock)
        {
            if (_unit == unit)
            {
                Take(_waits, waits);
            }
        }

        foreach (var wait in waits)
        {
            recorder.Record(outer, wait.Logger, wait.Event);
        }
    }

    private void Take(Lane lane, List<Entry> taken)
    {
        int first = taken.Count;
        foreach (var entry in lane.Entries)
        {
            taken.Add(entry with { Event = entry.Event.Clone() });
        }

        if (lane.Dropped > 0 && taken.Count == first)
        {
            taken.Add(NoticeOfLoss(lane.LastLogger!));
        }

        if (lane.Dropped > 0)
        {
            var oldest = taken[first].Event;
            oldest.Context = oldest.Context.With(DroppedKey, lane.Dropped + DroppedBefore(oldest));
        }

        Empty(lane);
    }

    private void Empty(Lane lane)
    {
        while (lane.Entries.Count > 0)
        {
            RemoveOldest(lane);
        }

        lane.Dropped = 0;
    }

    private void RemoveOldest(Lane lane)
    {
        var oldest = lane.Entries.Dequeue();
        _weight -= oldest.Weight;
        if (_spares.Count < MostSpares)
        {
            oldest.Event.Reset();
            oldest.Event.Shrink(MostKeptBySpare);
            _spares.Push(oldest.Event);
        }
    }

    private Entry NoticeOfLoss(EventLogger logger)
    {
        var notice = new LogEvent(
            recorder.Time.GetUtcNow(),
            recorder.Level,
            logger.Name,
            "The recorder had no room for this work's events. Raise its maxMemory.",
            Flow.Context,
            threadName: LoggingThread.Current.Name);
        return new Entry(logger, notice, SpareWeight);
    }

    internal readonly record struct Entry(EventLogger Logger, LogEvent Event, int Weight);

    private sealed class Lane
    {
        public Queue<Entry> Entries { get; } = [];

        public EventLogger? LastLogger { get; set; }

        public long Dropped { get; set; }
    }
}
