using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Serilog.Events;
using Serilog.Parsing;
using SerilogEvent = Serilog.Events.LogEvent;

namespace Springwood.SerilogBridge;

/// <summary>Makes Serilog's events of ours, and knows them again.</summary>
internal static class SerilogEvents
{
    private const int MostTemplates = 2000;

    private static readonly MessageTemplateParser Parser = new();
    private static readonly ConcurrentDictionary<string, MessageTemplate> Templates = [];

    // A sub-logger copies an event, and a queue takes it to another thread, but its template stays the same object.
    private static readonly ConditionalWeakTable<MessageTemplate, object?> Ours = [];

    private static int s_templates;

    public static bool IsOurs(SerilogEvent logEvent) => Ours.TryGetValue(logEvent.MessageTemplate, out _);

    public static SerilogEvent From(LogEvent logEvent)
    {
        Dictionary<string, LogEventPropertyValue> values = [];
        bool areNamesOwn = true;
        var arguments = logEvent.Arguments;
        for (int i = 0; i < arguments.Count; i++)
        {
            var (name, value) = arguments[i];
            var typed = IsScalar(value) ? new ScalarValue(value) : ValueOf(JsonElement.Parse(logEvent.GetArgumentJson(i)));
            areNamesOwn &= Add(values, name, "arg_", typed);
        }

        var template = arguments.Count > 0 && areNamesOwn ? TemplateOf(logEvent.Template) : null;
        if (template?.Tokens.OfType<PropertyToken>().Count() < arguments.Count)
        {
            // Serilog does not take one of its holes for one, or the state has more values than its template.
            template = null;
        }

        Add(values, "SourceContext", "logger_", new ScalarValue(logEvent.LoggerName));
        if (logEvent.EventId is { Id: not 0 } or { Name: not null })
        {
            Add(values, "EventId", "logger_", new StructureValue(
                [new("Id", new ScalarValue(logEvent.EventId.Id)), new("Name", new ScalarValue(logEvent.EventId.Name))]));
        }

        foreach (var (key, value) in logEvent.Context)
        {
            Add(values, key, "mdc_", new ScalarValue(IsScalar(value) ? value : logEvent.GetContextText(key)));
        }

        return new(
            logEvent.Timestamp.ToLocalTime(),
            (LogEventLevel)logEvent.Level,
            logEvent.Exception,
            template ?? Plain(logEvent.Message),
            values.Select(pair => new LogEventProperty(pair.Key, pair.Value)),
            logEvent.TraceId is { Length: 32 } trace ? ActivityTraceId.CreateFromString(trace) : default,
            logEvent.SpanId is { Length: 16 } span ? ActivitySpanId.CreateFromString(span) : default);
    }

    private static bool IsScalar(object? value) =>
        value is null or decimal or Guid or DateTime or DateTimeOffset or TimeSpan || value.GetType().IsPrimitive;

    /// <summary>Returns false if the value had to take another name.</summary>
    private static bool Add(
        Dictionary<string, LogEventPropertyValue> values, string name, string prefix, LogEventPropertyValue value)
    {
        string free = LogEventProperty.IsValidName(name) ? name : prefix;
        while (!values.TryAdd(free, value) && !values[free].Equals(value))
        {
            free = prefix + free;
        }

        return free == name;
    }

    private static MessageTemplate TemplateOf(string text)
    {
        if (!Templates.TryGetValue(text, out var template))
        {
            template = Mark(Parser.Parse(text));
            if (s_templates < MostTemplates && Templates.TryAdd(text, template))
            {
                Interlocked.Increment(ref s_templates);
            }
        }

        return template;
    }

    private static MessageTemplate Plain(string message) =>
        Mark(new(message.Replace("{", "{{").Replace("}", "}}"), [new TextToken(message)]));

    private static MessageTemplate Mark(MessageTemplate template)
    {
        Ours.Add(template, null);
        return template;
    }

    private static LogEventPropertyValue ValueOf(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object => new StructureValue(json.EnumerateObject().Select(member =>
            new LogEventProperty(LogEventProperty.IsValidName(member.Name) ? member.Name : "_", ValueOf(member.Value)))),
        JsonValueKind.Array => new SequenceValue(json.EnumerateArray().Select(ValueOf)),
        JsonValueKind.Number when json.TryGetInt64(out long whole) => new ScalarValue(whole),
        JsonValueKind.Number => new ScalarValue(json.GetDouble()),
        JsonValueKind.True or JsonValueKind.False => new ScalarValue(json.GetBoolean()),
        _ => new ScalarValue(json.GetString()),
    };
}
