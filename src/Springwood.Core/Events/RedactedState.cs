using System.Collections;
using System.Collections.ObjectModel;
using System.Globalization;
using System.Text.RegularExpressions;
using Springwood.Context;
using Springwood.Events;

namespace Springwood.Values;

/// <summary>
/// What stands in for the state of an ordinary log call or scope that holds a secret: its pairs, and its message made anew.
/// </summary>
internal sealed partial class RedactedState(List<KeyValuePair<string, object?>> pairs, string message)
    : ReadOnlyCollection<KeyValuePair<string, object?>>(pairs)
{
    /// <summary>Null if no pair is secret.</summary>
    public static RedactedState? Of(SecretRules rules, List<KeyValuePair<string, object?>> pairs, Func<string> format)
    {
        string? template = pairs.FindLast(pair => pair.Key == CallState.TemplateKey).Value as string;
        List<(object? Value, string Hidden)>? secrets = null;
        for (int i = 0; i < pairs.Count; i++)
        {
            if (pairs[i] is ({ } name and not CallState.TemplateKey, var value)
                && Hide(rules, template, name, value) is { } hidden)
            {
                (secrets ??= []).Add((value, hidden));
                pairs[i] = new(name, hidden);
            }
        }

        if (secrets is null)
        {
            return null;
        }

        return new(pairs, template is null ? Without(secrets, format()) : Fill(template, pairs));
    }

    public override string ToString() => message;

    // With no template, the formatter is all that there is, and it knows the secrets.
    private static string Without(List<(object? Value, string Hidden)> secrets, string text)
    {
        foreach (var (value, hidden) in secrets)
        {
            if (Convert.ToString(value, CultureInfo.InvariantCulture) is { Length: > 0 } shown)
            {
                text = text.Replace(shown, hidden, StringComparison.Ordinal);
            }
        }

        return text;
    }

    private static string? Hide(SecretRules rules, string? template, string name, object? value)
    {
        if (value is null)
        {
            return null;
        }

        if (rules.OfArgument(template, name) is { } mark)
        {
            return Masking.Hide(mark, value);
        }

        // .NET's own types have no marks, but a member of one that is captured may have a secret's name.
        if (ContextEntry.IsScalar(value) || !(rules.OfType(value.GetType()).MayHoldAny || (rules.HasNames && name is ['@', ..])))
        {
            return null;
        }

        var thread = FormattingThread.Current;
        var text = new LogBuffer();
        int before = thread.Redactions;
        ObjectWalker.Write(text, value, json: name.StartsWith('@'), members: name.StartsWith('@'));
        if (thread.Redactions != before && template is not null && value is IEnumerable items
            && text.ToString().Trim('"') == value.GetType().ToString())
        {
            // Microsoft's formatter would have shown the elements of any sequence.
            text.Clear();
            ObjectWalker.Write(text, ElementsOf(items), json: name.StartsWith('@'), members: name.StartsWith('@'));
        }

        // We do not capture the members of System's types, but another library would.
        bool isSafe = thread.Redactions == before && !(name is ['@', ..] && rules.OfType(value.GetType()).HasSecretName);
        return isSafe ? null : text.ToString();
    }

    private static List<object?> ElementsOf(IEnumerable items)
    {
        try
        {
            List<object?> elements = [.. items.Cast<object?>().Take(ObjectWalker.MaxElements + 1)];
            return elements.Count > ObjectWalker.MaxElements ? [.. elements[..^1], "[more]"] : elements;
        }
        catch (Exception exception)
        {
            return [ObjectText.Marker(items.GetType().Name, exception)];
        }
    }

    // Holes are filled by name, as [LoggerMessage] does it; a name that is there twice takes its values in turn.
    private static string Fill(string template, List<KeyValuePair<string, object?>> pairs)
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
            ObjectText.Write(
                text,
                value is IEnumerable items and not string
                    ? string.Join(", ", ElementsOf(items).Select(item => ObjectText.Of(item ?? "(null)")))
                    : value ?? "(null)",
                match.Groups["format"].Value);
            text.Pad(0, int.TryParse(match.Groups["width"].Value, CultureInfo.InvariantCulture, out int width) ? width : 0);
            return text.ToString();

            bool IsNamed(KeyValuePair<string, object?> pair) =>
                match.Groups["name"].ValueSpan.Equals(pair.Key.AsSpan().TrimStart("@$"), StringComparison.OrdinalIgnoreCase);
        });
    }

    [GeneratedRegex(@"\{\{|\}\}|\{[@$]?(?<name>[^{},:]+)(,\s*(?<width>-?\d{1,4})\s*)?(:(?<format>[^{}]*))?\}")]
    private static partial Regex HoleOrBrace();
}
