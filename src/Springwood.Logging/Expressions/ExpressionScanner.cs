using System.Text;

namespace Springwood.Logging.Configuration;

/// <summary>Reads the words, numbers and strings of a Java expression.</summary>
internal sealed class ExpressionScanner(string text)
{
    private int _at;

    public bool AtEnd => Rest.IsEmpty;

    private ReadOnlySpan<char> Rest
    {
        get
        {
            while (true)
            {
                _at = text.Length - text.AsSpan(_at).TrimStart().Length;
                var rest = text.AsSpan(_at);
                string? closer = rest.StartsWith("//") ? "\n" : rest.StartsWith("/*") ? "*/" : null;
                if (closer is null)
                {
                    return rest;
                }

                _at = text.IndexOf(closer, _at + 2, StringComparison.Ordinal) is >= 0 and int end
                    ? end + closer.Length
                    : text.Length;
            }
        }
    }

    /// <summary>Steps over a sign or a whole word, if it comes next.</summary>
    public bool Skip(string token)
    {
        var rest = Rest;
        bool isThere = rest.StartsWith(token)
            && !(IsWordPart(token[^1]) && rest.Length > token.Length && IsWordPart(rest[token.Length]));
        _at += isThere ? token.Length : 0;
        return isThere;
    }

    /// <summary>Steps over a word only if a name follows it, as a type's does in a declaration.</summary>
    public bool SkipBeforeName(string word)
    {
        int start = _at;
        bool isThere = Skip(word) && Rest is [var next, ..] && IsWordPart(next);
        _at = isThere ? _at : start;
        return isThere;
    }

    /// <summary>The name in <c>java.io.IOException.class</c>, if such a literal comes next.</summary>
    public string? ClassLiteral()
    {
        var rest = Rest;
        int length = 0;
        while (length < rest.Length && (IsWordPart(rest[length]) || rest[length] == '.'))
        {
            length++;
        }

        int end = rest[..length].IndexOf(".class.");
        _at += end > 0 ? end + ".class".Length : 0;
        return end > 0 ? rest[..end].ToString() : null;
    }

    public void Expect(string token)
    {
        if (!Skip(token))
        {
            throw Fail($"\"{token}\" is expected");
        }
    }

    /// <summary>The next name or number.</summary>
    public string Word()
    {
        var rest = Rest;
        int length = 0;
        while (length < rest.Length && IsWordPart(rest[length]))
        {
            length++;
        }

        _at += length;
        return length > 0 ? rest[..length].ToString() : throw Fail("a name or a value is expected");
    }

    /// <summary>The next string, if one comes next.</summary>
    public string? Quoted()
    {
        if (Rest is not ['"' or '\'', ..])
        {
            return null;
        }

        char quote = text[_at];
        var value = new StringBuilder();
        for (int i = _at + 1; i < text.Length; i++)
        {
            if (text[i] == quote)
            {
                _at = i + 1;
                return value.ToString();
            }

            value.Append(text[i] != '\\' || i + 1 == text.Length ? text[i].ToString() : text[++i] switch
            {
                'n' => "\n",
                'r' => "\r",
                't' => "\t",
                '"' or '\'' or '\\' => text[i].ToString(),
                var other => "\\" + other,
            });
        }

        throw Fail("the string is not closed");
    }

    public FormatException Fail(string cause, string advice = "") => new($"at character {_at + 1}, {cause}.{advice}");

    private static bool IsWordPart(char c) => char.IsLetterOrDigit(c) || c is '_' or '$';
}
