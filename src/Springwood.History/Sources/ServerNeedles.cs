using System.Globalization;
using System.Text.RegularExpressions;

namespace Springwood.History;

/// <summary>
/// Pieces of text that each matching event has somewhere, by which a server can narrow a search. They are plain ASCII, which no
/// store escapes, and every collation folds alike.
/// </summary>
internal static partial class ServerNeedles
{
    private const int Most = 4;

    /// <summary>The longest first. Each is only letters or only digits, so it lies within one word of an index.</summary>
    public static string[] Of(HistoryQuery query)
    {
        var values =
            from field in query.Fields
            group field.Value by field.Key into key
            where key.Key != FieldCondition.LevelKey && key.Count() == 1 && IsStoredAsWritten(key.First())
            select key.First();
        var texts = query.Texts.Concat(values).Append(query.Logger ?? "");
        return [.. texts.SelectMany(text => Runs().Matches(text)).Select(run => run.Value).Distinct()
            .OrderByDescending(run => run.Length).Take(Most)];
    }

    // 7.0 also finds 7, and an object's text may be stored with other white space.
    private static bool IsStoredAsWritten(string value) => !FieldCondition.IsNumber(value)
        || (long.TryParse(value, CultureInfo.InvariantCulture, out long number)
            && number.ToString(CultureInfo.InvariantCulture) == value);

    [GeneratedRegex("[A-Za-z]{1,40}|[0-9]{1,40}")]
    private static partial Regex Runs();
}
