using System.Text.RegularExpressions;

namespace Springwood.Logging.Shipping;

/// <summary>The indexes of an OpenSearch appender.</summary>
/// <param name="Http">The server and its credentials.</param>
/// <param name="Indexes">Their names, with a star for each part that differs between events.</param>
internal sealed partial record IndexStore(HttpSettings Http, string Indexes) : LogStore
{
    /// <summary>Null if the names have no fixed part, since a search would then read all that the server has.</summary>
    public static IndexStore? Of(HttpSettings http, string pattern)
    {
        // A year begins with 2, which keeps "logs-payroll-2027" out of a search of "logs-%d".
        string names = Word().Replace(pattern, word => Year().IsMatch(word.Value) ? "2*" : "*")
            .Replace(ConfigNode.SiftedValue, "*", StringComparison.Ordinal);
        return names.Any(char.IsLetter) ? new(http, names.ToLowerInvariant()) : null;
    }

    [GeneratedRegex(@"%[-.0-9]*[A-Za-z]+(\(.*\))?(\{[^}]*\})?")]
    private static partial Regex Word();

    [GeneratedRegex(@"\A%d(ate)?(\z|\{['""]?(yyyy|YYYY))")]
    private static partial Regex Year();
}
