using Springwood.Events;
using Springwood.Values;

namespace Springwood.Cli.Find;

/// <summary>
/// Prints an event as JSON or for reading. Either way its text cannot drive the screen or pose as another event.
/// </summary>
internal sealed class EventPrinter(TimeZoneInfo zone, bool asJson)
{
    private static readonly string[] OwnNames =
        ["@timestamp", "message", "logger_name", "thread_name", "level", "stack_trace", "service", "instance"];

    private readonly LogBuffer _output = new();

    /// <summary>The event's lines. They last until the next call.</summary>
    public ReadOnlySpan<byte> Print(LogEntry entry)
    {
        _output.Clear();
        if (!asJson)
        {
            PrintForReading(entry);
        }
        else if (entry.Json is null)
        {
            PrintObject(entry);
        }
        else
        {
            // Controls can only stand inside strings here, where their escapes mean the same.
            _output.Append(entry.Json);
            EndLine(0);
        }

        return _output.Written;
    }

    private void PrintForReading(LogEntry entry)
    {
        _output.Append(Times.Of(entry.Time, zone));
        _output.Append((entry.Level is { } level ? LevelNames.Of(level) : "-").PadLeft(" ERROR".Length));
        AppendIfAny(" ", entry.Service, "");
        AppendIfAny(entry.Service is null ? " @" : "@", entry.Instance, "");
        AppendIfAny(" [", entry.Thread, "]");
        AppendIfAny(" ", entry.Logger ?? "-", " : ");
        _output.Append(entry.Message);
        for (int i = 0; i < entry.Fields.Count; i++)
        {
            AppendIfAny(i == 0 ? " {" : ", ", entry.Fields[i].Key, "=");
            AppendIfAny("", entry.Fields[i].Value, i == entry.Fields.Count - 1 ? "}" : "");
        }

        EndLine(0);
        foreach (string frame in entry.Exception?.TrimEnd().Split('\n') ?? [])
        {
            int start = _output.Length;
            AppendIfAny("    ", frame.TrimEnd('\r'), "");
            EndLine(start);
        }
    }

    // An event of the console has no JSON of its own, and gets the shape of LogstashEncoder.
    private void PrintObject(LogEntry entry)
    {
        string?[] own =
        [
            entry.Time is null ? null : Times.Of(entry.Time, zone), entry.Message, entry.Logger, entry.Thread,
            entry.Level is { } level ? LevelNames.Of(level) : null, entry.Exception, entry.Service, entry.Instance,
        ];
        for (int i = 0; i < own.Length; i++)
        {
            AppendMember(OwnNames[i], own[i]);
        }

        foreach (var (key, value) in entry.Fields)
        {
            AppendMember(OwnNames.Contains(key) ? "mdc_" + key : key, value);
        }

        _output.Append("}");
        _output.Append(Environment.NewLine);
    }

    private void AppendMember(string name, string? value)
    {
        if (value is not null)
        {
            _output.Append(_output.Length == 0 ? "{" : ",");
            _output.AppendJsonString(name);
            _output.Append(":");
            _output.AppendJsonString(value);
        }
    }

    private void AppendIfAny(string before, string? text, string after)
    {
        if (text is not null)
        {
            _output.Append(before);
            _output.Append(text);
            _output.Append(after);
        }
    }

    private void EndLine(int start)
    {
        _output.EscapeText(start);
        _output.Append(Environment.NewLine);
    }
}
