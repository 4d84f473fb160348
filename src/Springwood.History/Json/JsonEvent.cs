using System.Text.Json;

namespace Springwood.History;

/// <summary>One line of a JSON log. It knows the usual fields under the names of logstash, ECS and logback.</summary>
internal sealed class JsonEvent : IDisposable
{
    public static readonly string[] TimeNames = ["@timestamp", "timestamp", "time", "@t"];
    public static readonly string[] LevelNames = ["level", "log.level", "severity", "@l"];
    public static readonly string[] LoggerNames = ["logger_name", "log.logger", "loggerName", "logger"];
    public static readonly string[] ThreadNames = ["thread_name", "process.thread.name", "threadName", "thread"];
    public static readonly string[] MessageNames = ["formattedMessage", "message", "msg", "@m"];

    public const int MaxDepth = 256;

    private readonly JsonDocument _document;

    private JsonEvent(JsonDocument document) => _document = document;

    public JsonElement Root => _document.RootElement;

    /// <summary>The event on a line, whose bytes must outlast it; or null, with what is wrong.</summary>
    public static JsonEvent? Parse(Memory<byte> line, out string problem)
    {
        problem = "it is not a JSON object";
        if (line.Span is not [(byte)'{', ..])
        {
            return null;
        }

        try
        {
            LoneSurrogates.Replace(line.Span);
            return new JsonEvent(JsonDocument.Parse(line, new JsonDocumentOptions { MaxDepth = MaxDepth }));
        }
        catch (JsonException exception)
        {
            problem = $"it is not one whole JSON object, at most {MaxDepth} deep (at byte {exception.BytePositionInLine + 1})";
            return null;
        }
    }

    /// <summary>A string as it is, and any other value as its JSON.</summary>
    public static string TextOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    /// <summary>The first of some fields that the event has. A dot in a name may also lead into an object.</summary>
    public (string Name, JsonElement Value)? Field(string[] names)
    {
        foreach (string name in names)
        {
            if (Find(Root, name) is { ValueKind: not JsonValueKind.Null } value)
            {
                return (name, value);
            }
        }

        return null;
    }

    public string? Text(string[] names) => Field(names) is { } field ? TextOf(field.Value) : null;

    /// <summary>The time. One with no offset is in <paramref name="zone"/>.</summary>
    public DateTimeOffset? Time(TimeZoneInfo zone) => LogTimes.Parse(Text(TimeNames), zone);

    public void Dispose() => _document.Dispose();

    private static JsonElement? Find(JsonElement owner, ReadOnlySpan<char> name)
    {
        if (owner.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        return owner.TryGetProperty(name, out var value) ? value
            : name.IndexOf('.') is > 0 and int dot && owner.TryGetProperty(name[..dot], out var inner)
            ? Find(inner, name[(dot + 1)..])
            : null;
    }
}
