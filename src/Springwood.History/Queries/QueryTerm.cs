using System.Text;

namespace Springwood.History;

/// <summary>One term of a typed query: text alone, or a key, an operator and a value.</summary>
/// <param name="Position">Where it begins, from 0.</param>
/// <param name="Key">The key, or null for text.</param>
/// <param name="IsKeyQuoted">A quoted key is always a field's, even <c>"since"</c>.</param>
/// <param name="Operator">The operator, or empty for text.</param>
/// <param name="Value">The value or the text.</param>
internal sealed record QueryTerm(int Position, string? Key, bool IsKeyQuoted, string Operator, string Value)
{
    private static readonly string[] Operators = [">=", "<=", "!=", "=", "~", ">", "<"];

    public static List<QueryTerm> Split(string text)
    {
        var terms = new List<QueryTerm>();
        for (int at = 0; at < text.Length;)
        {
            if (char.IsWhiteSpace(text[at]))
            {
                at++;
                continue;
            }

            terms.Add(Read(text, ref at));
        }

        return terms;
    }

    public static FormatException Error(int position, string cause) => new($"At character {position + 1}: {cause}");

    private static QueryTerm Read(string text, ref int at)
    {
        int start = at;
        bool isQuoted = text[at] == '"';
        string first = isQuoted ? ReadQuoted(text, ref at) : ReadWhile(text, ref at, IsKeyCharacter);
        string? found = first.Length > 0 ? OperatorAt(text, at) : null;

        // Only two keys take another operator than "=", so that List<int> is text.
        if (found is "=" or "!=" || (found is not null && !isQuoted && first is "level" or "logger"))
        {
            at += found.Length;
            string value = at < text.Length && text[at] == '"' ? ReadQuoted(text, ref at) : ReadWord(text, ref at);
            return new QueryTerm(start, first, isQuoted, found, value);
        }

        return new QueryTerm(start, null, false, "", isQuoted ? first : first + ReadWord(text, ref at));
    }

    private static string? OperatorAt(string text, int at) =>
        Array.Find(Operators, candidate => text.AsSpan(at).StartsWith(candidate, StringComparison.Ordinal));

    private static bool IsKeyCharacter(char c) => char.IsLetterOrDigit(c) || c is '_' or '.' or '-' or '@' or '$';

    private static string ReadWord(string text, ref int at) => ReadWhile(text, ref at, c => !char.IsWhiteSpace(c));

    private static string ReadWhile(string text, ref int at, Func<char, bool> belongs)
    {
        int start = at;
        while (at < text.Length && belongs(text[at]))
        {
            at++;
        }

        return text[start..at];
    }

    private static string ReadQuoted(string text, ref int at)
    {
        int start = at;
        var value = new StringBuilder();
        for (at++; at < text.Length; at++)
        {
            if (text[at] == '"')
            {
                at++;
                return value.ToString();
            }

            if (text.AsSpan(at) is ['\\', '"' or '\\', ..])
            {
                at++;
            }

            value.Append(text[at]);
        }

        throw Error(start, "this quote is not closed. Write \\\" for a quote inside quotes.");
    }
}
