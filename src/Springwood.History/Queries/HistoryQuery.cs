namespace Springwood.History;

/// <summary>What a search asks for. An event must meet each part that is set.</summary>
public sealed record HistoryQuery
{
    /// <summary>The event has one of these as its errorId, requestId, traceId, runId, messageId or the id of its cause.</summary>
    public IReadOnlyList<string> Ids { get; init; } = [];

    /// <summary>Each of these is in its message, its exception or a field's value, in any letter case.</summary>
    public IReadOnlyList<string> Texts { get; init; } = [];

    /// <summary>
    /// It has each of these keys, with one of the values that are given for that key. Numbers match by value, an array by any
    /// item, and a dot leads into an object. <c>level</c>, <c>logger</c>, <c>thread</c>, <c>service</c> and <c>instance</c> also
    /// find those properties of the event.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, string>> Fields { get; init; } = [];

    /// <summary>Its level is this or above.</summary>
    public LogLevel? MinimumLevel { get; init; }

    /// <summary>Its logger's name has this in it, in any letter case.</summary>
    public string? Logger { get; init; }

    /// <summary>It happened at this time or later.</summary>
    public DateTimeOffset? Since { get; init; }

    /// <summary>It happened at this time or earlier.</summary>
    public DateTimeOffset? Until { get; init; }

    /// <summary>Whether an event is one that this asks for.</summary>
    public bool Matches(LogEntry entry) =>
        (MinimumLevel is null || entry.Level >= MinimumLevel)
        && (Since is null || entry.Time >= Since)
        && (Until is null || entry.Time <= Until)
        && (Logger is null || Has(entry.Logger, Logger))
        && (Ids.Count == 0 || HasId(entry))
        && HasFields(entry)
        && HasTexts(entry);

    private static bool Has(string? whole, string part) => whole?.Contains(part, StringComparison.OrdinalIgnoreCase) == true;

    private bool HasId(LogEntry entry) => entry.Fields.Any(field => IdKeys.All.Contains(field.Key) && Ids.Contains(field.Value));

    private bool HasFields(LogEntry entry)
    {
        for (int i = 0; i < Fields.Count; i++)
        {
            if (!HasAnyValue(entry, Fields[i].Key))
            {
                return false;
            }
        }

        return true;
    }

    private bool HasAnyValue(LogEntry entry, string key)
    {
        for (int i = 0; i < Fields.Count; i++)
        {
            if (Fields[i].Key == key && new FieldCondition(key, Fields[i].Value).Holds(entry))
            {
                return true;
            }
        }

        return false;
    }

    private bool HasTexts(LogEntry entry) => Texts.Count == 0 || Texts.All(text =>
        Has(entry.Message, text) || Has(entry.Exception, text) || entry.Fields.Any(field => Has(field.Value, text)));
}
