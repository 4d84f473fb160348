namespace Springwood.History;

/// <summary>What a search asks for. An event must meet each part that is set.</summary>
public sealed record LogQuery
{
    /// <summary>The event has one of these as its errorId, requestId, traceId, runId, messageId or the id of its cause.</summary>
    public IReadOnlyList<string> Ids { get; init; } = [];

    /// <summary>Each of these is in its message, its exception or a field's value, in any letter case.</summary>
    public IReadOnlyList<string> Texts { get; init; } = [];

    /// <summary>It has each of these keys, with one of the values that are given for that key.</summary>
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
        && (Ids.Count == 0 || entry.Fields.Any(field => IdKeys.All.Contains(field.Key) && Ids.Contains(field.Value)))
        && Fields.GroupBy(field => field.Key).All(wanted => wanted.Any(entry.Fields.Contains))
        && Texts.All(text =>
            Has(entry.Message, text) || Has(entry.Exception, text) || entry.Fields.Any(field => Has(field.Value, text)));

    private static bool Has(string? whole, string part) => whole?.Contains(part, StringComparison.OrdinalIgnoreCase) == true;
}
