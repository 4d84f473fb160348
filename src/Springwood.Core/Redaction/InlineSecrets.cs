using System.Text;

namespace Springwood.Values;

/// <summary>Finds the values that a rule names inside a text: in a connection string, an address or a cookie header.</summary>
internal static class InlineSecrets
{
    private const string NullText = "(null)";

    /// <summary>The text with those values masked, or null if it has none, which costs no allocation.</summary>
    public static string? Mask(SecretRules rules, ReadOnlySpan<char> text)
    {
        if (!rules.HasNames)
        {
            return null;
        }

        StringBuilder? masked = null;
        int copied = 0;
        for (int at = 0; text[at..].IndexOfAny('=', ':') is >= 0 and int next;)
        {
            at += next;
            var (start, end) = text[at] == '=' ? ValueAfter(rules, text, at) : PasswordOfAddress(rules, text, at);
            if (end > start && !IsHidden(text[start..end]))
            {
                (masked ??= new()).Append(text[copied..start]).Append(SecretMarks.Mask);
                copied = end;
            }

            at = Math.Max(at + 1, copied);
        }

        return masked?.Append(text[copied..]).ToString();
    }

    /// <summary>Whether a secret's name stands before a value that is not masked, as in a record, a dictionary or JSON.</summary>
    public static bool ShowsNamedValue(SecretRules rules, ReadOnlySpan<char> text)
    {
        for (int at = 0; text[at..].IndexOfAny("=:,") is >= 0 and int next; at++)
        {
            at += next;
            var before = text[..at].TrimEnd(" \"");
            var name = LastWordOf(before);
            bool isLabel = !name.IsEmpty && (text[at] != ',' || before[..^name.Length].EndsWith('['));
            if (isLabel && rules.Names(name) && text[(at + 1)..].TrimStart(" \"") is [not (',' or '}' or ']'), ..] value
                && !IsHidden(value) && !value.StartsWith("null"))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsHidden(ReadOnlySpan<char> value)
    {
        const string Ends = ",;&)]}\" \r\n";
        int after = SecretMarks.Mask.Length;
        return value.StartsWith(NullText)
            || (value.StartsWith(SecretMarks.Mask) && (value.Length == after || Ends.Contains(value[after])));
    }

    private static ReadOnlySpan<char> LastWordOf(ReadOnlySpan<char> text)
    {
        int start = text.Length;
        while (start > 0 && (char.IsLetterOrDigit(text[start - 1]) || text[start - 1] is '_' or '-' or '.'))
        {
            start--;
        }

        return text[start..];
    }

    private static (int Start, int End) ValueAfter(SecretRules rules, ReadOnlySpan<char> text, int sign)
    {
        var label = text[..sign].TrimEnd(' ');
        var name = LastWordOf(label);
        var before = label[..^name.Length];

        // A record puts spaces around the sign, and its values are found among its members. So may a connection string.
        bool isPair = label.Length == sign || before.TrimEnd(' ').EndsWith(';');
        if (name.IsEmpty || !isPair || !rules.Names(name))
        {
            return default;
        }

        int start = text.Length - text[(sign + 1)..].TrimStart(' ').Length;
        var value = text[start..];
        int length = before is [.., '?' or '&'] ? value.IndexOf('&') : LengthOfSetting(value);
        return (start, length < 0 ? text.Length : start + length);
    }

    /// <summary>A connection string's value ends at a semicolon outside its quotes, in which a quote is doubled.</summary>
    private static int LengthOfSetting(ReadOnlySpan<char> value)
    {
        if (value is not ['"' or '\'' or '{', ..])
        {
            return value.IndexOf(';');
        }

        char closing = value[0] == '{' ? '}' : value[0];
        for (int i = 1; i < value.Length; i++)
        {
            if (value[i] == closing && value[(i + 1)..] is [] or [';', ..])
            {
                return i + 1;
            }

            if (value[i] == closing)
            {
                i++;
            }
        }

        return -1;
    }

    /// <summary>In <c>amqp://user:word@host</c> the word goes by the name <c>password</c>.</summary>
    private static (int Start, int End) PasswordOfAddress(SecretRules rules, ReadOnlySpan<char> text, int colon)
    {
        const string AfterScheme = "://";
        if (!text[colon..].StartsWith(AfterScheme))
        {
            return default;
        }

        int start = colon + AfterScheme.Length;
        var authority = text[start..].IndexOfAny("/?# ") is >= 0 and int length ? text.Slice(start, length) : text[start..];
        int end = authority.LastIndexOf('@');
        int separator = end < 0 ? -1 : authority[..end].IndexOf(':');
        return separator >= 0 && rules.Names("password") ? (start + separator + 1, start + end) : default;
    }
}
