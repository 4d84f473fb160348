namespace Springwood.Outbox;

/// <summary>Whether a pump has reason to look for rows, and from where. Any thread may give a reason; one looks.</summary>
internal sealed class Scan
{
    private const long BackMilliseconds = 100;
    private const int FewestOfStream = 8;

    private bool _hasNews;
    private bool _hasOldNews;
    private bool _isForNewEvents;

    /// <summary>Where the last scan ended. Deleted rows stay in PostgreSQL's index for a while, and this passes over them.</summary>
    public long From { get; private set; }

    /// <summary>Whether the last scan stopped for want of room.</summary>
    public bool HasBacklog { get; private set; }

    /// <summary>Whether the last scan was only for events that had just been stored, and found many.</summary>
    public bool FoundStream { get; private set; }

    public void NoteNewEvent() => Volatile.Write(ref _hasNews, true);

    public void NoteEventsOfAnyAge() => Volatile.Write(ref _hasOldNews, true);

    /// <summary>Uses up the reasons so far, and says whether there was one.</summary>
    public bool TryBegin()
    {
        bool isFromStart = Interlocked.Exchange(ref _hasOldNews, false);
        bool hasNews = Interlocked.Exchange(ref _hasNews, false);
        bool hasReason = hasNews || isFromStart || HasBacklog;
        _isForNewEvents = hasNews && !isFromStart;
        HasBacklog = false;
        FoundStream = false;
        if (isFromStart)
        {
            From = 0;
        }

        return hasReason;
    }

    public void End(List<StoredEvent> taken, int room)
    {
        From = Math.Max(taken.Max(row => row.DueAt) - BackMilliseconds, 0);
        FoundStream = _isForNewEvents && taken.Count >= FewestOfStream;
        HasBacklog = taken.Count == room || taken.Sum(row => (long)row.Content.Body.Length) >= EventTable.MostBytesTaken;
    }
}
