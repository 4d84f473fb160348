using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Springwood.Routing;

namespace Springwood.Logging.Diagnosis;

/// <summary>The flight recorder: holds back each unit's events below the level, and has them written if the unit fails.</summary>
internal sealed class Recorder(LogLevel level, int capacity)
{
    private const int MaxIdle = 64;
    private const int MaxLingering = 32;

    // To make room reads every recording, so it frees this share of the memory at once.
    private const int FreedShare = 16;

    private readonly ConcurrentQueue<Recording> _idle = new();
    private readonly ConcurrentQueue<(Recording Recording, MdcUnit Unit)> _lingering = new();

    // Weak, since a unit may never be disposed.
    private readonly ConditionalWeakTable<Recording, object?> _all = [];
    private readonly Lock _makingRoom = new();
    private long _weight;

    public LogLevel Level => level;

    /// <summary>The most events of one unit.</summary>
    public int Capacity => capacity;

    /// <summary>The loggers to record; all if there is none.</summary>
    public string[] Loggers { get; init; } = [];

    /// <summary>Whether it also holds what each unit has waited for.</summary>
    public bool KeepsWaits { get; init; }

    public required TimeProvider Time { get; init; }

    public TimeSpan? SlowAfter
    {
        get;
        init
        {
            field = value;
            Context.DeferredUnit.IsTimed |= value is not null;
        }
    }

    /// <summary>The most bytes that all units together may hold, with the buffers that wait to be reused.</summary>
    public long MaxMemory { get; init; }

    /// <summary>
    /// An error is about to be written: first come the events of its unit and of those around it, oldest first.
    /// </summary>
    public static void Recall(MdcUnit? unit)
    {
        List<Recording.Entry> entries = [];
        for (; unit is not null; unit = unit.Parent)
        {
            unit.HasFailed = true;
            unit.IsMuted = false;
            entries.InsertRange(0, unit.Features.Get<Recording>()?.TakeAll(unit) ?? []);
        }

        Recording.Write(entries, "failed");
    }

    /// <summary>An error was left out as one of a storm. The lines that would explain it must not become the storm.</summary>
    public static void Mute(MdcUnit? unit)
    {
        for (; unit is not null; unit = unit.Parent)
        {
            unit.IsMuted |= !unit.HasFailed;
        }
    }

    public bool HasSettingsOf(Recorder? other) => other is not null
        && (Level, Capacity, SlowAfter, MaxMemory) == (other.Level, other.Capacity, other.SlowAfter, other.MaxMemory)
        && KeepsWaits == other.KeepsWaits && Loggers.SequenceEqual(other.Loggers);

    public bool Covers(string loggerName) =>
        Loggers.Length == 0 || Array.Exists(Loggers, pattern => LoggerNames.Covers(pattern, loggerName));

    public void Record(MdcUnit unit, EventLogger logger, LogEvent logEvent) => RecordingOf(unit).Add(unit, logger, logEvent);

    public bool TryReserve(long bytes)
    {
        bool fits = Interlocked.Add(ref _weight, bytes) <= MaxMemory;
        if (!fits)
        {
            Free(bytes);
        }

        return fits;
    }

    public void Free(long bytes) => Interlocked.Add(ref _weight, -bytes);

    /// <summary>
    /// Frees idle buffers, and then the oldest events of the oldest units. Long-lived connections so give way to a new request.
    /// The caller holds no recording's lock.
    /// </summary>
    public void MakeRoom(long bytes)
    {
        lock (_makingRoom)
        {
            if (Volatile.Read(ref _weight) + bytes <= MaxMemory)
            {
                return;
            }

            long wanted = Math.Max(bytes, MaxMemory / FreedShare);
            foreach (var recording in _all.Select(pair => pair.Key).OrderBy(recording => recording.BegunAt))
            {
                long missing = Volatile.Read(ref _weight) + wanted - MaxMemory;
                if (missing <= 0)
                {
                    return;
                }

                recording.GiveUp(missing);
            }
        }
    }

    /// <summary>
    /// Keeps the events of a unit that an exception has left, for the handler outside it that is about to log it.
    /// </summary>
    public void Linger(Recording recording, MdcUnit unit)
    {
        _lingering.Enqueue((recording, unit));
        if (_lingering.Count > MaxLingering && _lingering.TryDequeue(out var oldest))
        {
            Release(oldest.Recording, oldest.Unit);
        }
    }

    public void Release(Recording recording, MdcUnit unit)
    {
        if (!recording.Clear(unit))
        {
            return;
        }

        if (_idle.Count < MaxIdle)
        {
            _idle.Enqueue(recording);
        }
        else
        {
            recording.GiveUp(long.MaxValue);
        }
    }

    private Recording RecordingOf(MdcUnit unit)
    {
        if (unit.Features.Get<Recording>() is { } known)
        {
            return known;
        }

        if (!_idle.TryDequeue(out var made))
        {
            made = new Recording(this);
            _all.Add(made, null);
        }

        made.Begin(unit);
        var winner = unit.Features.GetOrAdd(made);
        if (winner != made)
        {
            Release(made, unit);
        }

        return winner;
    }
}
