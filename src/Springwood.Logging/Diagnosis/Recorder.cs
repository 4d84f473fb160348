using System.Collections.Concurrent;

namespace Springwood.Logging.Diagnosis;

/// <summary>The flight recorder: holds back each unit's events below the level, and has them written if the unit fails.</summary>
internal sealed class Recorder(LogLevel level, int capacity)
{
    private const int MaxIdle = 64;
    private const int MaxLingering = 32;

    private readonly ConcurrentQueue<Recording> _idle = new();
    private readonly ConcurrentQueue<(Recording Recording, MdcUnit Unit)> _lingering = new();
    private long _weight;

    public LogLevel Level => level;

    /// <summary>The most events of one unit.</summary>
    public int Capacity => capacity;

    /// <summary>The loggers to record; all if there is none.</summary>
    public string[] Loggers { get; init; } = [];

    public TimeSpan? SlowAfter
    {
        get;
        init
        {
            field = value;
            Context.DeferredUnit.IsTimed |= value is not null;
        }
    }

    /// <summary>The most bytes that all units together may hold.</summary>
    public long MaxMemory { get; init; }

    public bool Covers(string loggerName) =>
        Loggers.Length == 0 || Array.Exists(Loggers, pattern => LoggerNames.Covers(pattern, loggerName));

    /// <summary>
    /// An error is about to be written: first come the events of its unit and of those around it, oldest first.
    /// </summary>
    public static void Recall(MdcUnit? unit)
    {
        List<Recording.Entry> entries = [];
        for (; unit is not null; unit = unit.Parent)
        {
            (unit.HasFailed, unit.IsMuted) = (true, false);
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

    public void Record(MdcUnit unit, Engine.EngineLogger logger, LogEvent logEvent) =>
        RecordingOf(unit).Add(unit, logger, logEvent);

    public Recording RecordingOf(MdcUnit unit)
    {
        if (unit.Features.Get<Recording>() is { } known)
        {
            return known;
        }

        var made = _idle.TryDequeue(out var idle) ? idle : new Recording(this);
        made.Begin(unit);
        var winner = unit.Features.GetOrAdd(made);
        return winner == made ? made : Release(made, unit, winner);
    }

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
        if (recording.Clear(unit) && _idle.Count < MaxIdle)
        {
            _idle.Enqueue(recording);
        }
    }

    private Recording Release(Recording unused, MdcUnit unit, Recording winner)
    {
        Release(unused, unit);
        return winner;
    }
}
