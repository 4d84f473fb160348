using Springwood.Logging.Diagnosis;
using Springwood.Logging.Layouts;
using Springwood.Values;

namespace Springwood.History;

/// <summary>Searches events that an engine holds in memory.</summary>
/// <param name="engine">The engine.</param>
/// <param name="recent">Its last events.</param>
/// <param name="failed">Those of failed work that have left <paramref name="recent"/>.</param>
internal sealed class MemoryHistory(LogEngine engine, NumberedEvents recent, NumberedEvents failed) : ILogHistory
{
    private static readonly ExceptionPrinter Printer = new() { LineEnd = "\n" };

    public string Name => "this instance's memory";

    /// <summary>Whether another source has the whole of a message that is cut here.</summary>
    public bool LeavesOutCutEvents { get; init; }

    /// <summary>A copy from the tail, as it would be read back.</summary>
    public static LogEntry EntryOf(LogEvent logEvent, LogEngine engine)
    {
        // A reload may have added a rule since it was written.
        logEvent.RedactAgain(SecretRules.Current);
        return new LogEntry
        {
            Time = logEvent.Timestamp,
            Level = logEvent.Level,
            Logger = logEvent.LoggerName,
            Thread = logEvent.ThreadName,
            Message = logEvent.Message,
            Template = logEvent.Template,
            Exception = logEvent.Exception is null ? null : TraceOf(logEvent),
            Service = engine.Service,
            Instance = engine.Instance,
            Fields = FieldsOf(logEvent),
        };
    }

    public IAsyncEnumerable<LogEntry> SearchAsync(
        HistoryQuery query, SearchProgress progress, CancellationToken cancellationToken) =>
        Search(query, cancellationToken).ToAsyncEnumerable();

    private static string TraceOf(LogEvent logEvent)
    {
        var trace = new LogBuffer();
        logEvent.EscapesText = true;
        Printer.Print(logEvent, trace);
        return trace.ToString();
    }

    private static List<KeyValuePair<string, string>> FieldsOf(LogEvent logEvent)
    {
        var fields = new Dictionary<string, string>();
        var context = logEvent.Context;
        for (int i = 0; i < context.Count; i++)
        {
            fields[context.Entries[i].Key] = context.TextAt(i);
        }

        if (logEvent is { TraceId: { } trace, SpanId: { } span })
        {
            fields.TryAdd(IdKeys.Trace, trace);
            fields.TryAdd(IdKeys.Span, span);
        }

        var text = new LogBuffer();
        for (int i = 0; i < logEvent.ArgumentCount; i++)
        {
            text.Clear();
            logEvent.WriteArgumentText(i, text);
            string name = logEvent.ArgumentName(i);
            string value = text.ToString();
            fields.TryAdd(fields.GetValueOrDefault(name, value) == value ? name : "arg_" + name, value);
        }

        return [.. fields];
    }

    private IEnumerable<LogEntry> Search(HistoryQuery query, CancellationToken cancellationToken)
    {
        foreach (var logEvent in Snapshot())
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (!(logEvent.Level < query.MinimumLevel) && EntryOf(logEvent, engine) is var entry && query.Matches(entry)
                && !(LeavesOutCutEvents && entry.Message.EndsWith(EventTail.CutMark, StringComparison.Ordinal)))
            {
                yield return entry;
            }
        }
    }

    // An event may move from one list to the other while they are read. It is then met twice, at the very same tick.
    private IEnumerable<LogEvent> Snapshot()
    {
        long moving = failed.Last;
        var newest = recent.CopyAll();
        var seen = newest.Select(KeyOf).ToHashSet();
        var older = failed.CopyAll(last: moving);
        var moved = failed.CopyAll(first: moving + 1).Where(logEvent => !seen.Contains(KeyOf(logEvent)));
        return [.. older, .. moved, .. newest];

        static (long, string, string) KeyOf(LogEvent logEvent) => (logEvent.UtcTicks, logEvent.ThreadName, logEvent.LoggerName);
    }
}
