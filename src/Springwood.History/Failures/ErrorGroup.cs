namespace Springwood.History;

/// <summary>The failures that have one cause: the same service, root exception, frames of the application, and message.</summary>
internal sealed class ErrorGroup(string? service, string? type, string[] frames, string template)
{
    private const int MostExamples = 3;
    private const int LongestMessage = 500;

    private readonly List<(DateTimeOffset? Time, string Id)> _examples = [];
    private readonly SharedValues _values = new();

    public string? Service => service;

    /// <summary>The type of the root cause; null for an error with no exception.</summary>
    public string? Type => type;

    /// <summary>The innermost methods of the application.</summary>
    public IReadOnlyList<string> Frames => frames;

    /// <summary>The message without its values.</summary>
    public string Template => template;

    /// <summary>The message of the newest failure's root cause, or with no exception its own.</summary>
    public string Message { get; private set; } = "";

    /// <summary>The newest failure's own message.</summary>
    public string Line { get; private set; } = "";

    public string? Logger { get; private set; }

    public long Count { get; private set; }

    public DateTimeOffset? First { get; private set; }

    public DateTimeOffset? Last { get; private set; }

    /// <summary>The first failure that was read, also from before the range that is counted.</summary>
    public DateTimeOffset? FirstEver { get; private set; }

    /// <summary>The ids of the newest failures.</summary>
    public IEnumerable<string> Examples => _examples.Select(example => example.Id);

    /// <summary>The context values that four in five of its failures have, with their counts.</summary>
    public IEnumerable<SharedValue> Shared => _values.Among(Count);

    /// <summary>The counts by number of period. <see cref="ErrorGroups"/> knows the length of one.</summary>
    public Dictionary<long, long> Periods { get; set; } = [];

    public void NoteEarlier(DateTimeOffset? time) => FirstEver = Earlier(FirstEver, time);

    public void Add(LogEntry entry, string message)
    {
        NoteEarlier(entry.Time);
        First = Earlier(First, entry.Time);
        if (Last is null || entry.Time >= Last)
        {
            Last = entry.Time;
            Message = Short(message);
            Line = Short(entry.Message);
            Logger = entry.Logger;
        }

        Count++;
        _values.Add(entry);
        string? id = entry.Find(IdKeys.Error) ?? entry.Find(IdKeys.Run) ?? entry.Find(IdKeys.Message)
            ?? entry.Find(IdKeys.Request) ?? entry.Find(IdKeys.Trace);
        if (id is { Length: > 0 and <= LongestMessage } && !Examples.Contains(id))
        {
            int place = _examples.FindIndex(example => !(example.Time > entry.Time));
            _examples.Insert(place < 0 ? _examples.Count : place, (entry.Time, id));
            if (_examples.Count > MostExamples)
            {
                _examples.RemoveAt(MostExamples);
            }
        }
    }

    private static string Short(string text) => text.Length <= LongestMessage ? text : text[..LongestMessage] + "…";

    private static DateTimeOffset? Earlier(DateTimeOffset? one, DateTimeOffset? other) =>
        one is null || other < one ? other : one;
}
