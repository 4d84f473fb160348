namespace Springwood.Logging.Layouts;

/// <summary>
/// Keeps users' names from the places that ECS has given a type. An index that has once seen <c>error</c> as text refuses
/// <c>error.message</c> for the rest of its life.
/// </summary>
internal static class EcsNames
{
    private static readonly HashSet<string> Objects =
    [
        "agent", "client", "cloud", "container", "data_stream", "destination", "device", "dll", "dns", "ecs", "email", "error",
        "event", "faas", "file", "group", "host", "http", "labels", "log", "log.origin", "log.origin.file", "network", "observer",
        "orchestrator", "organization", "package", "process", "process.thread", "registry", "related", "rule", "server",
        "service", "service.node", "source", "span", "threat", "tls", "trace", "transaction", "url", "user", "user_agent",
        "vulnerability",
    ];

    private static readonly string[] InsideTexts =
    [
        "@timestamp.", "message.", "tags.", "log.level.", "log.logger.", "ecs.version.", "service.name.", "service.version.",
        "event.dataset.", "process.thread.name.", "error.type.", "error.message.", "error.stack_trace.", "trace.id.", "span.id.",
    ];

    public static KeySelection Arguments { get; } = new([], [], []) { Escape = key => Escape(FieldNames.ArgumentPrefix, key) };

    public static KeySelection Context(Dictionary<string, string> renamed) =>
        new([], [], renamed) { Escape = key => Escape(FieldNames.ContextPrefix, key) };

    private static string Escape(string prefix, string key) =>
        Objects.Contains(key) || (key.Contains('.') && IsInsideText(key)) ? FieldNames.Variant(prefix, key, 1) : key;

    private static bool IsInsideText(string key) =>
        Array.Exists(InsideTexts, start => key.StartsWith(start, StringComparison.Ordinal));
}
