using System.Buffers;
using System.Text.RegularExpressions;

namespace Springwood.History;

/// <summary>Finds the ids in what a user has pasted: an id alone, or a header, a response or a sentence with one.</summary>
internal static partial class PastedIds
{
    private const int MaxIdLength = 64;
    private const int MaxIds = 8;
    private const int ShortestHex = 6;
    private const int GuidDigits = 32;
    private const int TraceparentLength = 55;
    private const string Wrapping = "\"'`()[]{}<>“”‘’«»*.,;:!?\u200B\uFEFF";

    private static readonly SearchValues<char> IdCharacters =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.:");

    public static IReadOnlyList<string>? In(string text)
    {
        text = text.Trim();
        var ids = new List<string>();
        string bare = Unwrap(text);
        if (IsId(bare))
        {
            // A caller's own id may end in a full stop, and may look like a label with its id.
            AddForms(ids, bare);
            AddForms(ids, IsId(text) ? text : bare);
        }

        if (ids.Count == 0 || bare.Contains(':'))
        {
            AddLabelled(ids, text);
        }

        return ids.Count == 0 ? null : ids;
    }

    private static string Unwrap(string text)
    {
        var rest = text.AsSpan();
        for (int length = -1; length != rest.Length;)
        {
            length = rest.Length;
            rest = rest.Trim(Wrapping).Trim();
        }

        return rest.ToString();
    }

    private static bool IsId(string text) =>
        text.Length is > 0 and <= MaxIdLength && !text.AsSpan().ContainsAnyExcept(IdCharacters);

    private static void AddLabelled(List<string> ids, string text)
    {
        var matches = Labelled().Matches(text).Take(MaxIds).ToList();
        bool isAlone = matches is [var only] && Unwrap(text.Remove(only.Index, only.Length)).Length == 0;
        if (!isAlone && IsFilter(text))
        {
            return;
        }

        foreach (var match in matches)
        {
            // In a sentence, "the error id is missing" names no id.
            string id = match.Groups["id"].Value.TrimEnd('.', ':');
            bool isMarked = match.Groups["gap"].ValueSpan.ContainsAny(':', '=');
            if (IsId(id) && (isMarked || id.AsSpan().ContainsAnyInRange('0', '9')))
            {
                AddForms(ids, id);
            }
        }

        if (ids.Count == 0 && Standalone().Match(text) is { Success: true } found)
        {
            AddForms(ids, found.Value);
        }
    }

    // "requestId=r2 level>=WARN" narrows a search, where "It failed, errorId=7f3a" is a sentence.
    private static bool IsFilter(string text) =>
        text is not ['{', ..] && Condition().Matches(text).Any(term => !Label().IsMatch(term.Groups["key"].Value));

    private static void AddForms(List<string> ids, string id)
    {
        if (id.Length == TraceparentLength && id.Split('-') is [{ Length: 2 }, { Length: GuidDigits } trace, _, { Length: 2 }])
        {
            // Microsoft's problem details give the whole header as the trace id, and a caller may send it as its request id.
            AddForms(ids, trace);
        }

        Add(ids, id);
        string digits = id.Replace("-", "", StringComparison.Ordinal);
        if (digits.Length < ShortestHex || !digits.All(char.IsAsciiHexDigit))
        {
            return;
        }

        Add(ids, id.ToLowerInvariant());
        Add(ids, id.ToUpperInvariant());
        if (digits.Length == GuidDigits)
        {
            string plain = digits.ToLowerInvariant();
            string dashed = Guid.ParseExact(plain, "N").ToString("D");
            foreach (string form in (string[])[plain, dashed, plain.ToUpperInvariant(), dashed.ToUpperInvariant()])
            {
                Add(ids, form);
            }
        }
    }

    private static void Add(List<string> ids, string id)
    {
        if (!ids.Contains(id))
        {
            ids.Add(id);
        }
    }

    private const string LabelPattern =
        @"(?:x-)?(?:(?:dead-)?error|request|trace|run|message|cause|correlation)[-_. ]?id(?:entifier)?|traceparent";

    [GeneratedRegex(
        $"""\b(?:{LabelPattern})\b(?<gap>(?:[\s"'`*:=#(\[<“‘\\]|is\b|was\b)""" + "{1,40})(?<id>[A-Za-z0-9_.:-]+)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Labelled();

    [GeneratedRegex($"^(?:{LabelPattern})$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Label();

    [GeneratedRegex("""(?<=^|\s)"?(?<key>[\w.@$-]+)"?(?:>=|=|~)""")]
    private static partial Regex Condition();

    // With no label, only what can be nothing but an id: a traceparent, a GUID, a trace id, one of ours, or ASP.NET Core's.
    [GeneratedRegex(@"\b(?:00-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}|[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
        + @"|(?=[0-9]*[a-fA-F])(?:[0-9a-fA-F]{16}){1,2}|0H[0-9A-V]{11}:[0-9A-F]{8})\b")]
    private static partial Regex Standalone();
}
