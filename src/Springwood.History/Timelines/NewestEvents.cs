namespace Springwood.History;

/// <summary>Holds the newest of the events that come in any order, and tells the sources when older ones are of no use.</summary>
internal sealed class NewestEvents(SearchProgress progress)
{
    public const int MostEvents = 500;

    private const long MostCharacters = 16 * 1024 * 1024;

    private readonly PriorityQueue<LogEntry, (DateTimeOffset?, (long, int, long), long)> _oldestFirst = new();
    private long _added;
    private long _characters;

    /// <summary>Whether older events match too.</summary>
    public bool HasMore { get; private set; }

    public IEnumerable<LogEntry> NewestFirst =>
        _oldestFirst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);

    public void Add(LogEntry entry)
    {
        _oldestFirst.Enqueue(entry, (entry.Time, entry.Place, _added++));
        _characters += EntrySize.Of(entry);
        while (_oldestFirst.Count > MostEvents || (_characters > MostCharacters && _oldestFirst.Count > 1))
        {
            var dropped = _oldestFirst.Dequeue();
            _characters -= EntrySize.Of(dropped);
            HasMore = true;
            if (dropped.Time > progress.OldestWanted)
            {
                progress.OldestWanted = dropped.Time.Value;
            }
        }
    }
}
