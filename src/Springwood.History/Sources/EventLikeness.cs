using System.Globalization;

namespace Springwood.History;

/// <summary>What every store keeps alike: logger names may be shortened, long messages cut, and times rounded down.</summary>
internal readonly record struct EventLikeness(long Millisecond, LogLevel Level, int Message)
{
    private const int ComparedLength = 200;
    private const int EscapeLength = 6;

    public static EventLikeness Of(LogEntry entry) =>
        new(entry.Time?.ToUnixTimeMilliseconds() ?? 0, entry.Level ?? LogLevel.None, HashOf(entry.Message));

    // A store writes a character that it cannot hold as an escape, a question mark or the replacement character.
    private static int HashOf(ReadOnlySpan<char> text)
    {
        var hash = default(HashCode);
        for (int compared = 0; compared < ComparedLength && !text.IsEmpty; compared++)
        {
            char next = Take(ref text);
            hash.Add(char.IsSurrogate(next) || next == '\uFFFD' ? '?' : next);
        }

        return hash.ToHashCode();
    }

    private static char Take(ref ReadOnlySpan<char> text)
    {
        if (text is ['\\', 'u', _, _, _, _, ..]
            && ushort.TryParse(text[2..EscapeLength], NumberStyles.AllowHexSpecifier, null, out ushort code))
        {
            text = text[EscapeLength..];
            return (char)code;
        }

        char first = text[0];
        text = text[1..];
        return first;
    }
}
