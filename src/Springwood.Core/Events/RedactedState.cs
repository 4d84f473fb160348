using System.Collections;
using System.Collections.ObjectModel;
using Springwood.Context;
using Springwood.Events;

namespace Springwood.Values;

/// <summary>
/// What stands in for the state of an ordinary log call or scope that must not be formatted as it is: its pairs, and its message
/// made anew. Such a state holds a secret, an overlong string, or a sequence that formatting would use up.
/// </summary>
internal sealed class RedactedState(List<KeyValuePair<string, object?>> pairs, string message)
    : ReadOnlyCollection<KeyValuePair<string, object?>>(pairs)
{
    /// <summary>Null if the original will do.</summary>
    /// <param name="rules">What is secret.</param>
    /// <param name="pairs">The state's pairs.</param>
    /// <param name="format">Makes its message.</param>
    /// <param name="redactedTags">For a call with tags, how many of its first pairs their redactors have had already.</param>
    public static RedactedState? Of(
        SecretRules? rules, List<KeyValuePair<string, object?>> pairs, Func<string> format, int? redactedTags = null)
    {
        string? template = pairs.FindLast(pair => pair.Key == CallState.TemplateKey).Value as string;

        // A call with tags need have no message. The compiler has its marks under the empty one.
        string? marked = redactedTags is null ? template : template ?? "";
        List<KeyValuePair<string, object?>>? shown = null;
        for (int i = 0; i < pairs.Count; i++)
        {
            bool isRedacted = i < redactedTags;
            if (pairs[i] is ({ } name and not CallState.TemplateKey, { } value)
                && (!isRedacted || rules?.OfArgument(marked, name) is SecretAttribute)
                && StandIn(rules, marked, name, value) is { } text)
            {
                shown ??= [.. pairs];
                shown[i] = new(name, text);
            }
        }

        if (shown is null)
        {
            return null;
        }

        return new(shown, template is null ? WithoutSecrets(rules, pairs, format) : TemplateText.Fill(template, shown, rules));
    }

    /// <summary>Whether a value needs a stand-in though nothing is secret.</summary>
    public static bool IsHarmful(object? value) =>
        value is string text ? text.Length > SizeLimit.OfEvent : value is IEnumerable && CollectionTypes.MayBeUsedUp(value);

    public override string ToString() => message;

    // With no template, the formatter is all that there is, and it knows the secrets.
    private static string WithoutSecrets(SecretRules? rules, List<KeyValuePair<string, object?>> pairs, Func<string> format)
    {
        string text = SizeLimit.Cut(format(), SizeLimit.OfEvent);
        return rules is null ? text : Masking.InText(rules, SecretSearch.InAnyText(rules, pairs, text) ?? text);
    }

    private static string? StandIn(SecretRules? rules, string? template, string name, object value)
    {
        if (rules?.OfArgument(template, name) is { } mark)
        {
            return Masking.Hide(rules, mark, value);
        }

        if (value is string text)
        {
            string shown = SizeLimit.Cut(Masking.InText(rules, text), SizeLimit.OfEvent);
            return ReferenceEquals(shown, text) ? null : shown;
        }

        if (IsHarmful(value))
        {
            return value.GetType().ToString();
        }

        if (rules is null || ContextEntry.IsScalar(value) || value is Enum)
        {
            return null;
        }

        bool captures = name is ['@', ..];
        return captures || rules.HasNames || rules.OfType(value.GetType()).CanHold
            ? TextIfSecret(rules, value, captures, listsSequences: template is not null)
            : null;
    }

    private static string? TextIfSecret(SecretRules rules, object value, bool captures, bool listsSequences)
    {
        var thread = FormattingThread.Current;
        int before = thread.Redactions;
        string text = TextOf(value);
        bool isLazy = listsSequences && value is IEnumerable && !CollectionTypes.IsStored(value);

        // The text of any element may have a name=value. A database is not asked a second time for that.
        bool mayHaveNamedValues =
            isLazy && rules.HasNames && value is IEnumerable<object> && CollectionTypes.IsQueryOrIterator(value);
        if (thread.Redactions == before && !mayHaveNamedValues)
        {
            return null;
        }

        bool hasNoOwnText = text.Trim('"') == value.GetType().ToString() || (isLazy && PlatformTypes.Contains(value.GetType()));
        if (!listsSequences || value is not IEnumerable items || !hasNoOwnText)
        {
            return thread.Redactions == before ? null : text;
        }

        // Microsoft's formatter would have shown the elements of any sequence.
        before = thread.Redactions;
        text = TextOf(TemplateText.ElementsOf(items, out bool isWhole));
        return thread.Redactions == before && isWhole && !CollectionTypes.IsStored(items) ? null : text;

        string TextOf(object any) => captures ? ObjectText.JsonOf(any, rules) : ObjectText.Of(any, rules);
    }
}
