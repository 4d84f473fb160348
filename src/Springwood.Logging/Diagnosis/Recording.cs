using Springwood.Context;
using Springwood.Logging.Engine;
using Springwood.Routing;

namespace Springwood.Logging.Diagnosis;

/// <summary>
/// The last events of one unit, unformatted, in a ring. The object and its events are reused, so each method takes the unit that
/// its caller means, and does nothing if the recording has since gone to another.
/// </summary>
internal sealed class Recording(Recorder recorder) : IUnitFeature
{
    private const int MostKeptIdle = 256;

    // Memory is reserved in steps, so that most events touch nothing that other threads share.
    private const int Step = 4096;

    private readonly Lock _lock = new();
    private readonly List<Entry> _ring = [];
    private MdcUnit? _unit;
    private int _first;
    private int _count;
    private long _dropped;
    private long _weight;
    private long _reserved;
    private long _firstTicks;
    private EngineLogger? _firstLogger;

    // A unit that is never disposed must not keep its share of the memory for good.
    ~Recording() => recorder.Free(_reserved);

    /// <summary>Writes events that were held back, each marked with the reason.</summary>
    public static void Write(IEnumerable<Entry> entries, string reason)
    {
        foreach (var (logger, logEvent, _) in entries.OrderBy(entry => entry.Event.UtcTicks))
        {
            (logEvent.IsWanted, logEvent.Context) = (true, logEvent.Context.With("recorded", reason));
            logger.Write(logEvent, LoggingThread.Current);
        }
    }

    public void Begin(MdcUnit unit)
    {
        lock (_lock)
        {
            _unit = unit;
        }
    }

    public void Add(MdcUnit unit, EngineLogger logger, LogEvent logEvent)
    {
        int weight = logEvent.Weigh();
        lock (_lock)
        {
            if (_unit != unit)
            {
                return;
            }

            if (_firstLogger is null)
            {
                (_firstLogger, _firstTicks) = (logger, logEvent.UtcTicks);
            }

            if (!MakeRoom(weight))
            {
                _dropped++;
                return;
            }

            if (_count == _ring.Count)
            {
                // At the ring's start, which is also just behind its end.
                _ring.Insert(_first == 0 ? _count : _first++, new(logger, new LogEvent(), 0));
            }

            ref var slot = ref Slot(_count++);
            slot.Event.CopyFrom(logEvent);
            slot.Event.ForgetObjects();
            (slot.Logger, slot.Weight, _weight) = (logger, weight, _weight + weight);
        }
    }

    /// <summary>Takes the events out, as copies. The first says how many before it did not fit.</summary>
    public List<Entry> TakeAll(MdcUnit unit)
    {
        List<Entry> taken = [];
        lock (_lock)
        {
            while (_unit == unit && _count > 0)
            {
                var copy = Slot(0).Event.Clone();
                (copy.Context, _dropped) = (copy.Context.With("recordedDropped", _dropped > 0 ? _dropped : null), 0);
                taken.Add(Slot(0) with { Event = copy });
                RemoveOldest();
            }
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

            while (_count > 0)
            {
                RemoveOldest();
            }

            recorder.Free(_reserved);
            (_unit, _firstLogger, _first, _dropped, _reserved) = (null, null, 0, 0, 0);
            return _ring.Count <= MostKeptIdle;
        }
    }

    // By the engine's clock too, which a test may have replaced.
    private bool IsSlow(MdcUnit unit) => recorder.SlowAfter is { } limit
        && (Environment.TickCount64 - unit.StartedAt > limit.TotalMilliseconds
            || _firstLogger?.UtcTicks - _firstTicks > limit.Ticks);

    private bool MakeRoom(int weight)
    {
        while (_count == recorder.Capacity || !Fits(weight))
        {
            if (_count == 0 || weight > recorder.MaxMemory)
            {
                return false;
            }

            RemoveOldest();
            _dropped++;
        }

        return true;
    }

    private bool Fits(int weight)
    {
        long missing = _weight + weight - _reserved, wanted = Math.Max(missing, Step);
        _reserved += missing > 0 && recorder.TryReserve(wanted) ? wanted : 0;
        return _weight + weight <= _reserved;
    }

    private void RemoveOldest()
    {
        ref var oldest = ref Slot(0);
        oldest.Event.Reset();
        (_weight, _first, _count) = (_weight - oldest.Weight, _first + 1 == _ring.Count ? 0 : _first + 1, _count - 1);
    }

    private ref Entry Slot(int offset)
    {
        int at = _first + offset;
        return ref System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_ring)[at >= _ring.Count ? at - _ring.Count : at];
    }

    internal record struct Entry(EngineLogger Logger, LogEvent Event, int Weight);
}
