using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;
using Springwood.Values;

namespace Springwood.Events;

/// <summary>Makes the message of an ordinary template as Microsoft's formatter would, from values that we have changed.</summary>
internal static partial class TemplateText
{
    private const string NullText = "(null)";

    /// <summary>
    /// Holes are filled by name, as [LoggerMessage] does it; a name that is there twice takes its values in turn.
    /// </summary>
    public static string Fill(string template, List<KeyValuePair<string, object?>> pairs, SecretRules? rules)
    {
        var unused = pairs.ToList();
        return HoleOrBrace().Replace(template, match =>
        {
            if (!match.Groups["name"].Success)
            {
                return match.Value[..1];
            }

            int at = unused.FindIndex(IsNamed);
            object? value = (at >= 0 ? unused[at] : pairs.Find(IsNamed)).Value;
            if (at >= 0)
            {
                unused.RemoveAt(at);
            }

            var text = new LogBuffer();
            Write(text, value, match.Groups["format"].Value, rules);
            text.Pad(0, int.TryParse(match.Groups["width"].Value, CultureInfo.InvariantCulture, out int width) ? width : 0);
            return text.ToString();

            bool IsNamed(KeyValuePair<string, object?> pair) =>
                match.Groups["name"].ValueSpan.Equals(pair.Key.AsSpan().TrimStart("@$"), StringComparison.OrdinalIgnoreCase);
        });
    }

    /// <summary>The first elements of a sequence, and a marker if there are more.</summary>
    public static List<object?> ElementsOf(IEnumerable items, out bool isWhole)
    {
        try
        {
            List<object?> elements = [.. items.Cast<object?>().Take(ObjectWalker.MaxElements + 1)];
            isWhole = elements.Count <= ObjectWalker.MaxElements;
            return isWhole ? elements : [.. elements[..^1], "[more]"];
        }
        catch (Exception exception)
        {
            isWhole = false;
            return [ObjectText.Marker(items.GetType().Name, exception)];
        }
    }

    private static void Write(LogBuffer text, object? value, string format, SecretRules? rules)
    {
        if (value is string plain)
        {
            text.Append(plain);
        }
        else if (value is IEnumerable items)
        {
            text.Append(string.Join(", ", ElementsOf(items, out _).Select(item => ObjectText.Of(item ?? NullText, rules))));
        }
        else
        {
            ObjectText.Write(text, value ?? NullText, format, rules);
        }
    }

    [GeneratedRegex(@"\{\{|\}\}|\{[@$]?(?<name>[^{},:]+)(,\s*(?<width>-?\d{1,4})\s*)?(:(?<format>[^{}]*))?\}")]
    private static partial Regex HoleOrBrace();
}
