using System.Text.RegularExpressions;
using Microsoft.Extensions.Configuration;

namespace Springwood.Clustering;

/// <summary>What the names of Quartz's tables begin with.</summary>
internal static partial class TablePrefix
{
    public const string Setting = "Springwood:Quartz:TablePrefix";

    public static string Read(IConfiguration configuration)
    {
        string prefix = configuration[Setting] is { Length: > 0 } text ? text : "QRTZ_";

        // It goes into SQL as it is.
        return Valid().IsMatch(prefix) ? prefix : throw new InvalidOperationException(
            $"{Setting} is \"{prefix}\", but takes up to 20 letters, digits and underscores, perhaps after a schema and a dot.");
    }

    [GeneratedRegex(@"\A([A-Za-z_][A-Za-z0-9_]*\.)?[A-Za-z_][A-Za-z0-9_]{0,19}\z")]
    private static partial Regex Valid();
}
