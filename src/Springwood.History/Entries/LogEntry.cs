namespace Springwood.History;

/// <summary>One event as it was read back from a log, whatever form that log has.</summary>
public sealed record LogEntry
{
    /// <summary>When it happened, or null if the log does not say.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>Its level, or null if the log does not say.</summary>
    public LogLevel? Level { get; init; }

    /// <summary>The logger's name.</summary>
    public string? Logger { get; init; }

    /// <summary>The thread's name.</summary>
    public string? Thread { get; init; }

    /// <summary>The message, with its values in it.</summary>
    public string Message { get; init; } = "";

    /// <summary>The message with holes in place of its values, if the log keeps that.</summary>
    public string? Template { get; init; }

    /// <summary>The exception as it was printed, with its causes and frames.</summary>
    public string? Exception { get; init; }

    /// <summary>The service that wrote it.</summary>
    public string? Service { get; init; }

    /// <summary>The instance of that service.</summary>
    public string? Instance { get; init; }

    /// <summary>
    /// Its context and arguments as text. Ids have the keys <c>errorId</c>, <c>requestId</c>, <c>traceId</c>, <c>spanId</c>,
    /// <c>runId</c> and <c>messageId</c>.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, string>> Fields { get; init; } = [];

    /// <summary>The JSON object that it was read from, in UTF-8; null if it came from elsewhere.</summary>
    internal byte[]? Json { get; init; }

    /// <summary>The keys of the fields that are strings in <see cref="Json"/>.</summary>
    internal IReadOnlyList<string> StringKeys { get; init; } = [];

    /// <summary>The name under which <see cref="Json"/> has <see cref="Service"/>.</summary>
    internal string? ServiceKey { get; init; }

    /// <summary>The name under which <see cref="Json"/> has <see cref="Instance"/>.</summary>
    internal string? InstanceKey { get; init; }

    /// <summary>Where it stands in the files, which orders the events of one millisecond however they were found.</summary>
    internal (long LogStart, int LogOrder, long Offset) Place { get; init; }

    /// <summary>The value of the first field with this key, or null.</summary>
    public string? Find(string key)
    {
        foreach (var field in Fields)
        {
            if (field.Key == key)
            {
                return field.Value;
            }
        }

        return null;
    }
}
