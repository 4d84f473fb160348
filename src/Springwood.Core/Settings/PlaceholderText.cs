using System.Text;

namespace Springwood;

/// <summary>Where a placeholder ends, and what becomes of one that does not.</summary>
internal enum PlaceholderSyntax
{
    /// <summary>As in an attribute: it ends at the first closing brace. One with no end or no name is ordinary text.</summary>
    Flat,

    /// <summary>As in logback: a name or default may hold braces in pairs. One with no end is an error.</summary>
    Nested,
}

/// <summary>Finds <c>${name}</c> and <c>${name:-default}</c> in a text. What they stand for is up to the caller.</summary>
internal static class PlaceholderText
{
    private const string Opening = "${";
    private const string Separator = ":-";

    /// <summary>Replaces each outermost placeholder with what a function makes of its name and its default, if any.</summary>
    /// <exception cref="FormatException">The result grows past the limit, or a nested placeholder has no end.</exception>
    public static string Replace(
        string text, PlaceholderSyntax syntax, Func<string, string?, string> valueOf, int maxLength = int.MaxValue)
    {
        int start = text.IndexOf(Opening, StringComparison.Ordinal);
        if (start < 0)
        {
            return text;
        }

        var result = new StringBuilder();
        int done = 0;
        while (start >= 0)
        {
            int inside = start + Opening.Length;
            var (separator, end) = syntax == PlaceholderSyntax.Nested ? ScanNested(text, inside) : ScanFlat(text, inside);
            if (end >= 0)
            {
                string name = text[inside..(separator < 0 ? end : separator)];
                string? fallback = separator < 0 ? null : text[(separator + Separator.Length)..end];
                result.Append(text, done, start - done).Append(valueOf(name, fallback));
                done = end + 1;
            }

            if (result.Length > maxLength)
            {
                throw new FormatException($"the variables expand to more than {maxLength} characters");
            }

            start = text.IndexOf(Opening, Math.Max(done, inside), StringComparison.Ordinal);
        }

        return result.Append(text, done, text.Length - done).ToString();
    }

    private static (int Separator, int End) ScanFlat(string text, int inside)
    {
        int end = text.IndexOf('}', inside);
        if (end <= inside)
        {
            return (-1, -1);
        }

        int afterFirstLetter = inside + 1;
        return (text.IndexOf(Separator, afterFirstLetter, end - afterFirstLetter, StringComparison.Ordinal), end);
    }

    private static (int Separator, int End) ScanNested(string text, int inside)
    {
        int separator = -1;
        int open = 1;
        for (int i = inside; i < text.Length; i++)
        {
            open += text[i] switch { '{' => 1, '}' => -1, _ => 0 };
            if (open == 0)
            {
                return (separator, i);
            }

            if (open == 1 && separator < 0 && text.AsSpan(i).StartsWith(Separator))
            {
                separator = i;
            }
        }

        throw new FormatException($"{Spelling.Quote(text[(inside - Opening.Length)..])} has no closing \"}}\"");
    }
}
