using System.Text;

namespace Springwood.History;

/// <summary>
/// Reads an event of the default console and file, which is Spring Boot's layout with the context added:
/// <c>TIME LEVEL PID --- [application] [thread] logger : message {key=value}</c>, and then the exception's lines.
/// </summary>
internal static class ConsoleEntries
{
    private const string Dashes = " --- ";
    private const int FurthestDashes = 72;
    private const int TraceDigits = 32;
    private const int CorrelationLength = 49;

    /// <summary>Whether a line with no colour codes begins an event.</summary>
    public static bool Begins(ReadOnlySpan<byte> line)
    {
        if (line is not [>= (byte)'0' and <= (byte)'9', _, _, _, (byte)'-', _, _, (byte)'-', _, _, _, _, _, (byte)':', ..])
        {
            return false;
        }

        int dashes = line[..Math.Min(line.Length, FurthestDashes)].IndexOf(" --- ["u8);
        if (dashes < 0)
        {
            return false;
        }

        // A wrapper's time may stand before ours, and then more than a time stands before the level.
        var head = line[..dashes].TrimEnd("0123456789"u8).TrimEnd((byte)' ');
        int space = head.LastIndexOf((byte)' ');
        return space > "yyyy-MM-ddTHH:".Length && IsLevel(head[(space + 1)..])
            && head["yyyy-MM-ddT".Length..space].TrimEnd((byte)' ').IndexOf((byte)' ') < 0;
    }

    /// <summary>Reads an event whose first line <see cref="Begins"/> has accepted.</summary>
    public static LogEntry Read(ReadOnlySpan<byte> utf8, TimeZoneInfo zone)
    {
        string text = Encoding.UTF8.GetString(utf8);
        int dashes = text.IndexOf(Dashes, StringComparison.Ordinal);
        string head = text[..dashes].TrimEnd("0123456789".ToCharArray());
        string process = text[head.Length..dashes];
        head = head.TrimEnd();
        int space = head.LastIndexOf(' ');

        int at = dashes + Dashes.Length;
        int lineEnd = text.IndexOf('\n') is >= 0 and int found ? found : text.Length;
        var fields = new List<KeyValuePair<string, string>>();
        var groups = ReadBrackets(text, ref at, lineEnd, fields);
        int colon = text.IndexOf(" :", at, lineEnd - at, StringComparison.Ordinal);
        string body = text[(colon < 0 ? at : colon + " :".Length)..];
        var (message, exception) = ConsoleBody.Read(body is [' ', ..] ? body[1..] : body, fields);
        return new LogEntry
        {
            Time = LogTimes.Parse(head[..space], zone),
            Level = LogLevels.Parse(head[space..]),
            Logger = colon < 0 ? null : text[at..colon].Trim(),
            Thread = groups.Count > 0 ? groups[^1] : null,
            Service = groups.Count > 1 ? groups[0] : null,
            Instance = process.Length > 0 ? process : null,
            Message = message,
            Exception = exception,
            Fields = fields,
        };
    }

    private static bool IsLevel(ReadOnlySpan<byte> word) =>
        word.SequenceEqual("INFO"u8) || word.SequenceEqual("DEBUG"u8) || word.SequenceEqual("WARN"u8)
        || word.SequenceEqual("ERROR"u8) || word.SequenceEqual("TRACE"u8) || word.SequenceEqual("FATAL"u8);

    private static List<string> ReadBrackets(string text, ref int at, int lineEnd, List<KeyValuePair<string, string>> fields)
    {
        var groups = new List<string>();
        while (at < lineEnd && text[at] == '['
            && text.IndexOf("] ", at, lineEnd - at, StringComparison.Ordinal) is > 0 and int end)
        {
            string group = text[(at + 1)..end];
            at = end + "] ".Length;

            // %correlationId prints "[trace-span] ", or as many spaces.
            bool isCorrelation = groups.Count > 0 && group.Length == CorrelationLength && group[TraceDigits] is '-' or ' ';
            if (!isCorrelation)
            {
                groups.Add(group.Trim());
            }
            else if (group[0] != ' ')
            {
                fields.Add(new(IdKeys.Trace, group[..TraceDigits]));
                fields.Add(new(IdKeys.Span, group[(TraceDigits + 1)..]));
            }
        }

        return groups;
    }
}
