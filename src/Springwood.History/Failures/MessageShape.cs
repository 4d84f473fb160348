using System.Text.RegularExpressions;

namespace Springwood.History;

/// <summary>What is the same in all messages of one log call.</summary>
internal static partial class MessageShape
{
    private const int Longest = 300;
    private const int LongestRead = 20_000;
    private const int MostFields = 64;
    private const string Hole = "…";

    /// <summary>
    /// Many logs keep no template. There the event's own values, and words with a digit, are taken for the holes.
    /// </summary>
    public static string Of(LogEntry entry)
    {
        string text = entry.Template is { } template && Holes().IsMatch(template)
            ? Holes().Replace(template, Hole)
            : WithoutValues(entry);
        text = WordsWithDigits().Replace(text, Hole);
        return text.Length <= Longest ? text : text[..Longest];
    }

    private static string WithoutValues(LogEntry entry)
    {
        string text = entry.Message.Length <= LongestRead ? entry.Message : entry.Message[..LongestRead];
        var values = entry.Fields.Take(MostFields).Select(field => field.Value).Where(value => value.Length > 0);
        foreach (string value in values.OrderByDescending(value => value.Length))
        {
            int start = text.IndexOf(value, StringComparison.Ordinal);
            while (start >= 0 && (IsInWord(text, start - 1) || IsInWord(text, start + value.Length)))
            {
                start = text.IndexOf(value, start + 1, StringComparison.Ordinal);
            }

            if (start >= 0)
            {
                text = string.Concat(text.AsSpan(0, start), Hole, text.AsSpan(start + value.Length));
            }
        }

        return text;
    }

    private static bool IsInWord(string text, int index) =>
        index >= 0 && index < text.Length && char.IsLetterOrDigit(text[index]);

    [GeneratedRegex(@"\{[^{}]*\}")]
    private static partial Regex Holes();

    [GeneratedRegex(@"(?<![\w/.:-])(?=[\w/.:-]*[0-9])[\w/.:-]*\w")]
    private static partial Regex WordsWithDigits();
}
