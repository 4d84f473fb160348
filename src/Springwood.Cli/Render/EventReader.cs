using System.Text.Json;
using Springwood.Context;
using Springwood.Events;
using Springwood.Logging.Configuration;

namespace Springwood.Cli.Render;

/// <summary>Makes an event of a JSON line. Each key but those of time, level, logger, thread and message is context.</summary>
internal static class EventReader
{
    private static readonly string[] MessageNames = ["message", .. JsonEvent.MessageNames];

    private static readonly string[][] Fields =
        [JsonEvent.TimeNames, JsonEvent.LevelNames, JsonEvent.LoggerNames, JsonEvent.ThreadNames, MessageNames];

    /// <summary>The event; or null, with what is wrong.</summary>
    public static LogEvent? Read(JsonEvent json, TimeZoneInfo zone, out string problem)
    {
        if (json.Time(zone) is not { } time)
        {
            problem = Describe("@timestamp", json.Text(JsonEvent.TimeNames), "a time such as 2024-03-05T07:08:09.012Z");
            return null;
        }

        if (!LevelNames.TryParse(json.Text(JsonEvent.LevelNames) ?? "", out var level) || level == LogLevel.None)
        {
            problem = Describe("level", json.Text(JsonEvent.LevelNames), "TRACE, DEBUG, INFO, WARN, ERROR or FATAL");
            return null;
        }

        problem = "";
        string logger = json.Text(JsonEvent.LoggerNames) ?? "";
        return new LogEvent(
            time, level, logger, json.Text(MessageNames) ?? "", ContextOf(json), null, json.Text(JsonEvent.ThreadNames) ?? "");
    }

    private static LogContext ContextOf(JsonEvent json)
    {
        string?[] taken = Array.ConvertAll(Fields, names => json.Field(names)?.Name);
        var values = new OrderedDictionary<string, string>();
        foreach (var field in json.Root.EnumerateObject())
        {
            if (field.Value.ValueKind != JsonValueKind.Null && field.Name is var name && !taken.Contains(name))
            {
                values[name] = JsonEvent.TextOf(field.Value);
            }
        }

        return new LogContext([.. values.Select(pair => ContextEntry.Of(pair.Key, pair.Value))], null);
    }

    private static string Describe(string field, string? text, string expected) =>
        text is null ? $"it has no \"{field}\"" : $"its \"{field}\" is {ConfigReport.Quote(text)}, but must be {expected}";
}
