namespace Springwood.Logging.Diagnosis;

/// <summary>
/// What an engine keeps in memory for the page: its last events and waits, and apart from those the ones of failed work, which
/// ordinary lines cannot push out.
/// </summary>
internal sealed class EventTail
{
    public const string CutMark = "… [cut]";

    private const int Megabyte = 1024 * 1024;
    private const int MostOfFailedWork = 5000;
    private const int MostWaits = 5000;
    private const int Heaviest = 16 * 1024;
    private const int LongestMessage = 4000;

    private readonly Lock _lock = new();
    private readonly FailedWork _failed = new();

    public EventTail(int capacity)
    {
        FailedEvents = new(_lock, MostOfFailedWork, 16 * Megabyte, (leaving, _) => _failed.NoteLoss(leaving));
        FailedWaits = new(_lock, MostWaits, 4 * Megabyte, (_, _) => { });
        Events = new(_lock, capacity, 32 * Megabyte, KeepIfFailed);
        Waits = new(_lock, MostWaits, 4 * Megabyte, KeepWaitIfFailed);
    }

    public NumberedEvents Events { get; }

    /// <summary>The events of failed work that have left <see cref="Events"/>.</summary>
    public NumberedEvents FailedEvents { get; }

    public NumberedEvents Waits { get; }

    public NumberedEvents FailedWaits { get; }

    public void Add(LogEvent logEvent) => Add(logEvent, Events);

    public void AddWait(LogEvent logEvent) => Add(logEvent, Waits);

    /// <summary>Whether events with this id are known to have been pushed out.</summary>
    public bool HasLostSomeOf(string id)
    {
        lock (_lock)
        {
            return _failed.HasLostSomeOf(id);
        }
    }

    private void Add(LogEvent logEvent, NumberedEvents list)
    {
        var kept = logEvent;
        int weight = kept.Weigh();
        if (weight > Heaviest)
        {
            // Its context and its exception stay whole, and count.
            kept = Shorten(logEvent);
            weight = kept.Weigh();
        }

        lock (_lock)
        {
            if (kept.Level >= LogLevel.Error)
            {
                _failed.NoteFailure(kept);
            }

            list.Add(kept, weight);
        }
    }

    private void KeepIfFailed(LogEvent leaving, int weight)
    {
        if (leaving.Level >= LogLevel.Error || _failed.Keeps(leaving))
        {
            FailedEvents.Add(leaving, weight);
        }
        else
        {
            _failed.NoteLoss(leaving);
        }
    }

    private void KeepWaitIfFailed(LogEvent leaving, int weight)
    {
        if (_failed.Keeps(leaving))
        {
            FailedWaits.Add(leaving, weight);
        }
    }

    private static LogEvent Shorten(LogEvent logEvent)
    {
        string message = logEvent.Message;
        message = message.Length <= LongestMessage ? message : string.Concat(message.AsSpan(0, LongestMessage), CutMark);
        return new(
            logEvent.Timestamp,
            logEvent.Level,
            logEvent.LoggerName,
            message,
            logEvent.Context,
            logEvent.Exception,
            logEvent.ThreadName)
        {
            Activity = logEvent.Activity,
        };
    }
}
