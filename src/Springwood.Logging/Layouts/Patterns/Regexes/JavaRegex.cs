using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Springwood.Logging.Layouts;

/// <summary>A regular expression with Java's syntax and meaning that cannot hang its caller. It is thread-safe.</summary>
/// <remarks>
/// It runs in linear time unless it uses what needs backtracking (look-around, back references, possessive quantifiers).
/// Either way a run has a time limit, and the caller decides what no answer means.
/// </remarks>
internal sealed class JavaRegex
{
    public const int MaxLength = 4096;
    public static readonly TimeSpan Timeout = TimeSpan.FromMilliseconds(250);

    // Linear matching needs a limit only against huge texts, and a short one would also trip on a stalled machine.
    private static readonly TimeSpan LinearTimeout = TimeSpan.FromSeconds(2);

    private readonly Regex _regex;
    private readonly JavaRegexTranslator _groups;

    private JavaRegex(Regex regex, JavaRegexTranslator groups) => (_regex, _groups) = (regex, groups);

    /// <param name="pattern">The expression.</param>
    /// <param name="matchesWhole">Whether it must match the whole text, as in Java's <c>matches</c>.</param>
    /// <exception cref="PatternException">The expression has a mistake.</exception>
    public static JavaRegex Parse(string pattern, bool matchesWhole = false)
    {
        if (pattern.Length > MaxLength)
        {
            throw new PatternException($"A regular expression may have at most {MaxLength} characters. Shorten it.", MaxLength);
        }

        var translator = new JavaRegexTranslator(pattern);
        var translated = translator.Translate();
        try
        {
            return new JavaRegex(Build(matchesWhole ? $@"\A(?:{translated})\z" : translated), translator);
        }
        catch (RegexParseException e)
        {
            var cause = string.Concat(e.Error.ToString().Select(c => char.IsUpper(c) ? " " + char.ToLowerInvariant(c) : $"{c}"));
            throw new PatternException($"The regular expression is not valid:{cause}.", 0);
        }
    }

    /// <summary>Whether the text has a match, or null if time ran out.</summary>
    public bool? IsMatch(ReadOnlySpan<char> text)
    {
        try
        {
            return _regex.IsMatch(text);
        }
        catch (RegexMatchTimeoutException)
        {
            return null;
        }
    }

    /// <summary>
    /// As Java's <c>split</c>: no groups, and no empty parts at the end. If time runs out, the text stays whole.
    /// </summary>
    public List<string> Split(string text)
    {
        var parts = new List<string>();
        int start = 0;
        try
        {
            foreach (var match in _regex.EnumerateMatches(text))
            {
                if (match.Index + match.Length > 0)
                {
                    parts.Add(text[start..match.Index]);
                    start = match.Index + match.Length;
                }
            }
        }
        catch (RegexMatchTimeoutException)
        {
            return [text];
        }

        parts.Add(text[start..]);
        return text.Length == 0 ? parts : parts[..(parts.FindLastIndex(part => part.Length > 0) + 1)];
    }

    /// <summary>Replaces each match by a result of <see cref="ParseReplacement"/>. Gives null if time ran out.</summary>
    public string? Replace(string text, string replacement)
    {
        try
        {
            return _regex.Replace(text, replacement);
        }
        catch (RegexMatchTimeoutException)
        {
            return null;
        }
    }

    /// <summary>Translates Java's <c>$1</c>, <c>${name}</c> and backslash escapes.</summary>
    /// <exception cref="PatternException">It names a group that does not exist.</exception>
    public string ParseReplacement(string replacement)
    {
        var result = new StringBuilder();
        for (var i = 0; i < replacement.Length; i++)
        {
            if (replacement[i] == '$')
            {
                result.Append(CultureInfo.InvariantCulture, $"${{{ReadGroup(replacement, ref i)}}}");
                continue;
            }

            if (replacement[i] == '\\' && ++i == replacement.Length)
            {
                throw new PatternException(@"The replacement ends in a backslash. Write \\ to print one.", i - 1);
            }

            result.Append(replacement[i], replacement[i] == '$' ? 2 : 1);
        }

        return result.ToString();
    }

    private static Regex Build(string pattern)
    {
        try
        {
            return new Regex(pattern, RegexOptions.CultureInvariant | RegexOptions.NonBacktracking, LinearTimeout);
        }
        catch (NotSupportedException)
        {
            return new Regex(pattern, RegexOptions.CultureInvariant, Timeout);
        }
    }

    private int ReadGroup(string text, ref int at)
    {
        var start = at;
        var number = -1;
        if (text.AsSpan(at).StartsWith("${") && text.IndexOf('}', at) is > 0 and var end)
        {
            number = _groups.GroupNames.GetValueOrDefault(text[(at + 2)..end], -1);
            at = end;
        }
        else
        {
            // Java takes further digits only while they still name a group.
            while (at + 1 < text.Length && char.IsAsciiDigit(text[at + 1])
                && (number < 0 || (number * 10) + text[at + 1] - '0' <= _groups.GroupCount))
            {
                number = (Math.Max(number, 0) * 10) + text[++at] - '0';
            }
        }

        return number >= 0 && number <= _groups.GroupCount
            ? number
            : throw new PatternException(
                $@"The regular expression has no group ""{text[start..(at + 1)]}"". Write \$ to print a dollar sign.", start);
    }
}
