using System.Text;
using System.Text.RegularExpressions;
using Springwood.Context;
using Springwood.Values;

namespace Springwood.Logging.Diagnosis;

/// <summary>
/// An address without its values. A client does not know the route that it calls, and a webhook's key is part of its path, so
/// only the segments that read as words are shown.
/// </summary>
internal static partial class AddressText
{
    private const int LongestSegment = 40;
    private const int LongestAddress = 400;

    public static string Of(Uri address)
    {
        var text = new StringBuilder(address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped));
        bool followsSecretName = false;
        foreach (string segment in address.AbsolutePath.Split('/').Skip(1))
        {
            if (text.Length > LongestAddress)
            {
                return text.Append("/…").ToString();
            }

            bool isShown = segment.Length == 0
                || (!followsSecretName && segment.Length <= LongestSegment && Words().IsMatch(segment) && !HoldsSecret(segment));
            text.Append('/').Append(isShown ? segment : "*");
            followsSecretName = SecretRules.Current is { } rules && (rules.Names(segment) || rules.Names(segment.TrimEnd('s')));
        }

        return text.ToString();
    }

    private static bool HoldsSecret(string segment)
    {
        foreach (var entry in Flow.Context.Under(SecretRules.Current).Entries)
        {
            if (entry is { IsRedacted: true, Value: string { Length: > 0 } secret }
                && segment.Contains(secret, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    // v2, or up to five words as in dogs, _bulk, FindAsync and dog-food.json.
    [GeneratedRegex(@"\A(v[0-9]{1,2}|[_.]?[A-Za-z][a-z]{1,14}([-_.][A-Za-z][a-z]{1,14}|[A-Z][a-z]{1,14}){0,4})\z")]
    private static partial Regex Words();
}
