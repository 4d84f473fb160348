namespace Springwood.History;

/// <summary>
/// Holds the events of a story up to a limit. Past that it still has room for failures, which a reader has come for.
/// </summary>
internal sealed class StoryEvents
{
    public const int MostEvents = 10_000;

    private const long MostCharacters = 16 * 1024 * 1024;
    private const int RoomForFailures = 100;

    private readonly List<LogEntry> _entries = [];
    private long _characters;

    public IReadOnlyList<LogEntry> Entries => _entries;

    public long LeftOut { get; private set; }

    public void Add(LogEntry entry)
    {
        bool isFailure = entry.Level >= LogLevel.Error;
        long size = EntrySize.Of(entry);
        bool fits = isFailure
            ? _entries.Count < MostEvents + RoomForFailures && _characters < 2 * MostCharacters
            : _entries.Count < MostEvents && _characters + size < MostCharacters;
        if (fits)
        {
            _entries.Add(entry);
            _characters += size;
        }
        else
        {
            LeftOut++;
        }
    }
}
