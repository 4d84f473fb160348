using System.Text.Json;
using Springwood.Logging.Layouts;
using Springwood.Values;

namespace Springwood.Cli.Find;

/// <summary>
/// Prints an event as JSON or for reading. Either way its text cannot drive the screen or pose as another event.
/// </summary>
internal sealed class EventPrinter(Terminal terminal)
{
    private static readonly string[] TraceNames = ["stack_trace", "error.stack_trace", "stacktrace", "exception", "@x"];
    private static readonly string[] Clutter = ["@version", "level_value", "ecs.version"];

    private static readonly string[][] Columns =
        [JsonEvent.LevelNames, JsonEvent.ThreadNames, JsonEvent.LoggerNames, JsonEvent.MessageNames, TraceNames];

    private readonly DateFormat _dates = DateFormat.Parse(JsonSettings.IsoFormat, terminal.Zone);

    public void Print(byte[] line, bool asJson)
    {
        if (asJson)
        {
            // Controls can only stand inside strings here, where their escapes mean the same.
            int start = terminal.Output.Length;
            terminal.Output.Append(line);
            terminal.Output.EscapeText(start);
            terminal.WriteLine();
            return;
        }

        using var json = JsonEvent.Parse(line, out _)!;
        var time = json.Time(terminal.Zone);
        string?[] shown =
            [time is null ? null : json.Field(JsonEvent.TimeNames)?.Name, .. Columns.Select(c => json.Field(c)?.Name)];
        string rest = string.Join(", ", Flatten(json.Root, "", shown).Select(field => $"{field.Path}={field.Text}"));
        terminal.WriteLine(
            $"{(time is null ? "-" : _dates.Format(time.Value))} {json.Text(JsonEvent.LevelNames) ?? "-",5} "
            + (json.Text(JsonEvent.ThreadNames) is { } thread ? $"[{thread}] " : "")
            + $"{json.Text(JsonEvent.LoggerNames) ?? "-"} : {json.Text(JsonEvent.MessageNames)}"
            + (rest.Length > 0 ? $" {{{rest}}}" : ""));
        foreach (string frame in TraceOf(json))
        {
            terminal.WriteLine("    " + frame.TrimEnd('\r'));
        }
    }

    private static IEnumerable<string> TraceOf(JsonEvent json) => json.Field(TraceNames)?.Value switch
    {
        null => [],
        { ValueKind: JsonValueKind.Array } frames => frames.EnumerateArray().Select(JsonEvent.TextOf),
        { } text => JsonEvent.TextOf(text).TrimEnd().Split('\n'),
    };

    private static IEnumerable<(string Path, string Text)> Flatten(JsonElement owner, string prefix, string?[] shown) =>
        from field in owner.EnumerateObject()
        let path = prefix + field.Name
        where !shown.Contains(path) && !Clutter.Contains(path)
        from leaf in field.Value.ValueKind == JsonValueKind.Object
            ? Flatten(field.Value, path + ".", shown)
            : [(path, JsonEvent.TextOf(field.Value))]
        select leaf;
}
