using System.Text;
using Springwood.Diagnostics;

namespace Springwood.Logging.Diagnosis;

/// <summary>How a database reads quotes and comments.</summary>
internal enum SqlSyntax
{
    Unknown,
    Standard,
    PostgreSql,
    MySql,
}

/// <summary>
/// A statement on one line, with <c>?</c> for each literal and no comments. Where the end of a literal depends on the server's
/// settings, the rest is left out.
/// </summary>
internal static class SqlText
{
    public const string Kind = "SQL";

    private const int Unsure = -1;

    private enum Token
    {
        Shown,
        Literal,
        Space,
    }

    public static string WithoutValues(ReadOnlySpan<char> sql, SqlSyntax syntax)
    {
        var text = new StringBuilder();
        while (!sql.IsEmpty && text.Length <= Wait.LongestDescription)
        {
            var (token, length) = Next(sql, syntax);
            if (length == Unsure)
            {
                return text.Append('…').ToString();
            }

            if (token == Token.Shown)
            {
                text.Append(sql[..length]);
            }
            else if (token == Token.Literal)
            {
                text.Append('?');
            }
            else if (text is [.., not ' '])
            {
                text.Append(' ');
            }

            sql = sql[length..];
        }

        return text.ToString().TrimEnd();
    }

    private static (Token Token, int Length) Next(ReadOnlySpan<char> sql, SqlSyntax syntax) => sql switch
    {
        ['\'', ..] => (Token.Literal, Quoted(sql, '\'')),
        ['"', ..] when syntax is SqlSyntax.MySql or SqlSyntax.Unknown => (Token.Literal, Quoted(sql, '"')),
        ['"', ..] => (Token.Shown, Quoted(sql, '"')),
        ['`', ..] when syntax != SqlSyntax.PostgreSql => (Token.Shown, Quoted(sql, '`')),
        ['[', ..] when syntax is SqlSyntax.Standard or SqlSyntax.Unknown && BracketHoldsQuote(sql) => (Token.Literal, Unsure),
        ['-', '-', > ' ', ..] when syntax == SqlSyntax.MySql => (Token.Shown, 1),
        ['-', '-', ..] => (Token.Space, LineOf(sql)),
        ['#', ..] when syntax == SqlSyntax.MySql => (Token.Space, LineOf(sql)),
        ['#', ..] when syntax == SqlSyntax.Unknown => (Token.Space, Unsure),
        ['/', '*', ..] => (Token.Space, BlockComment(sql)),
        ['$', >= '0' and <= '9', ..] => (Token.Shown, 1 + WordOf(sql[1..])),
        ['$', ..] when DollarTag(sql) is > 0 and int tag => (Token.Literal, DollarQuoted(sql, tag)),

        // Oracle's q'[…]' has quotes of its own choice.
        ['q' or 'Q', '\'', ..] or ['n' or 'N', 'q' or 'Q', '\'', ..] => (Token.Literal, Unsure),
        [>= '0' and <= '9', ..] => (Token.Literal, NumberOf(sql)),
        _ when char.IsWhiteSpace(sql[0]) => (Token.Space, 1),

        // A password after this word needs no quotes.
        _ when sql.StartsWith("IDENTIFIED ", StringComparison.OrdinalIgnoreCase) => (Token.Literal, Unsure),
        _ => (Token.Shown, Math.Max(WordOf(sql), 1)),
    };

    private static int Quoted(ReadOnlySpan<char> sql, char quote)
    {
        for (int i = 1; i < sql.Length; i++)
        {
            if (sql[i] != quote)
            {
                continue;
            }

            if (sql[i - 1] == '\\')
            {
                return Unsure;
            }

            if (i + 1 == sql.Length || sql[i + 1] != quote)
            {
                return i + 1;
            }

            i++;
        }

        return Unsure;
    }

    private static bool BracketHoldsQuote(ReadOnlySpan<char> sql) =>
        sql.IndexOfAny("]'\"") is >= 0 and int at && sql[at] != ']';

    private static int LineOf(ReadOnlySpan<char> sql) => sql.IndexOf('\n') is >= 0 and int end ? end : sql.Length;

    // Some databases nest comments, and others do not.
    private static int BlockComment(ReadOnlySpan<char> sql)
    {
        int end = sql[2..].IndexOf("*/");
        return end < 0 || sql.Slice(2, end + 1).Contains("/*", StringComparison.Ordinal) ? Unsure : end + "/**/".Length;
    }

    /// <summary>The length of <c>$$</c> or <c>$tag$</c>, or 0.</summary>
    private static int DollarTag(ReadOnlySpan<char> sql)
    {
        int length = 1;
        while (length < sql.Length && sql[length] != '$' && IsWordLetter(sql[length]))
        {
            length++;
        }

        return length < sql.Length && sql[length] == '$' ? length + 1 : 0;
    }

    private static int DollarQuoted(ReadOnlySpan<char> sql, int tag) =>
        sql[tag..].IndexOf(sql[..tag]) is >= 0 and int end ? tag + end + tag : Unsure;

    private static int NumberOf(ReadOnlySpan<char> sql)
    {
        int length = 1;
        while (length < sql.Length && (char.IsAsciiLetterOrDigit(sql[length]) || sql[length] is '.' or '_'))
        {
            length++;
        }

        return length;
    }

    private static int WordOf(ReadOnlySpan<char> sql)
    {
        int length = 0;
        while (length < sql.Length && IsWordLetter(sql[length]))
        {
            length++;
        }

        return length;
    }

    private static bool IsWordLetter(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '$' or > '\x7f';
}
