namespace Springwood.History;

/// <summary>Splits what follows the logger's name into message, context and exception.</summary>
internal static class ConsoleBody
{
    private const int LongestKey = 200;

    /// <summary>Adds the context to <paramref name="fields"/>.</summary>
    public static (string Message, string? Exception) Read(string body, List<KeyValuePair<string, string>> fields)
    {
        int secondLine = body.IndexOf('\n') + 1;
        int start = secondLine == 0 ? -1 : ExceptionLines.StartIn(body, secondLine);
        string? exception = start < 0 ? null : body[start..].TrimEnd() + "\n";
        string message = (start < 0 ? body : body[..start]).TrimEnd();

        // A template may have line breaks before the context, and other output may follow it.
        for (int from = 0; from < message.Length;)
        {
            int end = message.IndexOf('\n', from) is >= 0 and int found ? found : message.Length;
            var line = message.AsSpan(from, end - from).TrimEnd();
            if (ContextStartIn(line) is >= 0 and int brace)
            {
                AddPairs(line[(brace + 1)..^1], fields);
                return (string.Concat(message.AsSpan(0, Math.Max(0, from + brace - 1)), message.AsSpan(end)), exception);
            }

            from = end + 1;
        }

        return (message, exception);
    }

    // The brace that the last one closes; or, where a value has a brace of its own, the last that a key follows.
    private static int ContextStartIn(ReadOnlySpan<char> line)
    {
        int last = -1;
        int depth = 0;
        for (int at = line is [.., '}'] ? line.Length - 1 : -1; at >= 0; at--)
        {
            depth += line[at] == '}' ? 1 : 0;
            if (line[at] != '{')
            {
                continue;
            }

            bool mayBegin = (at == 0 || line[at - 1] == ' ') && KeyLength(line[(at + 1)..]) > 0;
            last = mayBegin && last < 0 ? at : last;
            if (--depth <= 0 && mayBegin)
            {
                return IsLast(line[at..]) ? at : -1;
            }
        }

        return last;
    }

    // In "Set {a=1} to {2}" the first braces are closed, and are the message's.
    private static bool IsLast(ReadOnlySpan<char> text)
    {
        int depth = 0;
        foreach (char c in text[..^1])
        {
            depth += c == '{' ? 1 : 0;
            if (c == '}' && --depth == 0)
            {
                return false;
            }
        }

        return true;
    }

    private static void AddPairs(ReadOnlySpan<char> pairs, List<KeyValuePair<string, string>> fields)
    {
        while (!pairs.IsEmpty)
        {
            int keyLength = KeyLength(pairs);
            var rest = pairs[(keyLength + 1)..];
            int end = ValueLength(rest);
            fields.Add(new(pairs[..keyLength].ToString(), rest[..end].ToString()));
            pairs = rest[Math.Min(rest.Length, end + ", ".Length)..];
        }

        IdNames.Rename(fields);
    }

    private static int ValueLength(ReadOnlySpan<char> text)
    {
        for (int at = 0; at < text.Length; at++)
        {
            if (text[at..] is [',', ' ', .. var next] && KeyLength(next) > 0)
            {
                return at;
            }
        }

        return text.Length;
    }

    // The length of the key before an "=", or 0.
    private static int KeyLength(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < Math.Min(text.Length, LongestKey) && IsKeyCharacter(text[length]))
        {
            length++;
        }

        return text[length..] is ['=', ..] ? length : 0;
    }

    private static bool IsKeyCharacter(char c) => char.IsLetterOrDigit(c) || c is '_' or '.' or '-' or '@' or '$' or ':' or '/';
}
