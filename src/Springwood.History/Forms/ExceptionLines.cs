namespace Springwood.History;

/// <summary>Finds where an exception begins in text that has a message before it.</summary>
internal static class ExceptionLines
{
    /// <summary>The start of the first line from <paramref name="from"/> that names an exception, or -1.</summary>
    public static int StartIn(string text, int from)
    {
        int previous = -1;
        for (int start = from; start < text.Length;)
        {
            int end = text.IndexOf('\n', start) is >= 0 and int found ? found : text.Length;
            var line = text.AsSpan(start..end).TrimEnd('\r');
            if (IsHeading(line))
            {
                return start;
            }

            // A type's name need not end in "Exception", but then frames follow it.
            if (line is [' ' or '\t', ..] && line.TrimStart().StartsWith("at ") && previous >= 0)
            {
                return previous;
            }

            previous = line.IsEmpty ? previous : start;
            start = end + 1;
        }

        return -1;
    }

    private static bool IsHeading(ReadOnlySpan<char> line)
    {
        var type = line.IndexOfAny(':', ' ') is >= 0 and int end ? line[..end] : line;
        return type.Contains('.') && type.Contains("Exception", StringComparison.Ordinal);
    }
}
