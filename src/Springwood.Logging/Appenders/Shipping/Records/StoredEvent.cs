using System.Diagnostics;

namespace Springwood.Logging.Shipping;

/// <summary>An event as it comes back from a record of <see cref="RecordFormat.Events"/>.</summary>
public sealed class StoredEvent
{
    internal StoredEvent()
    {
    }

    private StoredEvent(string id, FieldReader fields)
    {
        Id = id;
        Time = new DateTime(fields.Number(), DateTimeKind.Utc);
        Level = (LogLevel)fields.Byte();
        TraceFlags = (ActivityTraceFlags)fields.Byte();
        int eventNumber = (int)fields.Number();
        CallerLine = (int)fields.Number();
        Logger = fields.Text()!;
        Thread = fields.Text()!;
        Message = fields.Text()!;
        Template = fields.Text();
        EventId = new EventId(eventNumber, fields.Text());
        TraceId = fields.Text();
        SpanId = fields.Text();
        CallerFile = fields.Text();
        CallerMember = fields.Text();
        ExceptionType = fields.Text();
        ExceptionMessage = fields.Text();
        StackTrace = fields.Text();
        Context = ReadValues(ref fields);
        Arguments = ReadValues(ref fields);
    }

    /// <summary>The record's id, which is the same in each repeat.</summary>
    public string Id { get; private set; } = "";

    /// <summary>The time of the call, in UTC.</summary>
    public DateTime Time { get; private set; }

    /// <summary>The level.</summary>
    public LogLevel Level { get; internal init; }

    /// <summary>The logger's name.</summary>
    public string Logger { get; internal init; } = "";

    /// <summary>The thread's name.</summary>
    public string Thread { get; internal init; } = "";

    /// <summary>The message, unescaped.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The message with its holes by name, if it has any.</summary>
    public string? Template { get; }

    /// <summary>The event id, if the call gave one.</summary>
    public EventId EventId { get; }

    /// <summary>The trace id of the activity at the call.</summary>
    public string? TraceId { get; }

    /// <summary>The span id of that activity.</summary>
    public string? SpanId { get; }

    /// <summary>The flags of that activity.</summary>
    public ActivityTraceFlags TraceFlags { get; }

    /// <summary>The path of the calling source file.</summary>
    public string? CallerFile { get; }

    /// <summary>The calling member.</summary>
    public string? CallerMember { get; }

    /// <summary>The calling line, or 0.</summary>
    public int CallerLine { get; }

    /// <summary>The full name of the exception's type.</summary>
    public string? ExceptionType { get; }

    /// <summary>The exception's message.</summary>
    public string? ExceptionMessage { get; }

    /// <summary>The exception as a layout prints it.</summary>
    public string? StackTrace { get; }

    /// <summary>The configuration's context properties, and the context of the call.</summary>
    public IReadOnlyList<StoredValue> Context { get; } = [];

    /// <summary>The arguments under unique names. As in JSON, a repeat is left out, and another value is numbered.</summary>
    public IReadOnlyList<StoredValue> NamedArguments =>
    [
        .. Arguments.Distinct().GroupBy(value => value.Key)
            .SelectMany(same => same.Select((value, i) => i == 0 ? value : value with { Key = $"{value.Key}_{i + 1}" })),
    ];

    /// <summary>The arguments as the call has them.</summary>
    internal IReadOnlyList<StoredValue> Arguments { get; } = [];

    /// <summary>The events of a batch.</summary>
    public static IReadOnlyList<StoredEvent> ReadAll(RecordBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        return [.. Enumerable.Range(0, batch.Count).Select(i => new StoredEvent(batch.IdOf(i), new FieldReader(batch[i])))];
    }

    internal StoredEvent CopyAs(string id, DateTime time)
    {
        var copy = (StoredEvent)MemberwiseClone();
        copy.Id = id;
        copy.Time = time;
        return copy;
    }

    private static List<StoredValue> ReadValues(ref FieldReader fields)
    {
        var values = new List<StoredValue>();
        while (fields.Text() is { } key)
        {
            values.Add(new StoredValue(key, (StoredKind)fields.Byte(), fields.Text()!));
        }

        return values;
    }
}
