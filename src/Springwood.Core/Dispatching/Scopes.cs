using System.Collections;
using System.Runtime.CompilerServices;
using Springwood.Events;
using Springwood.Routing;
using Springwood.Values;

namespace Springwood.Context;

/// <summary>Makes context of <see cref="ILogger.BeginScope"/>.</summary>
internal static class Scopes
{
    private const string TextKey = ContextEntry.ScopeKey;

    /// <summary>Work that begins each round inside the last would otherwise join them all.</summary>
    private const int LongestOuterText = 2_000;

    public static MdcScope Begin(object? state, EventLogger logger)
    {
        if (state is null or ForeignState)
        {
            return default;
        }

        if (UnlistedScopes.Covers(logger.Name))
        {
            return Flow.Push(new UnlistedScopeFrame(Flow.Base, state, static unlisted => Read(unlisted, SecretRules.Current)));
        }

        var entries = Read(state, logger.Rules);
        if (entries is [{ Key: TextKey } text] && Flow.Context.Under(logger.Rules).GetText(TextKey) is { } outer)
        {
            outer = outer.Length <= LongestOuterText
                ? outer
                : string.Concat("...", outer.AsSpan(outer.Length - LongestOuterText));
            entries[0] = ContextEntry.Of(TextKey, $"{outer} => {text.ToText()}", isScope: true);
        }

        return entries.Length == 0 ? default : Flow.Push(new PairsFrame(Flow.Base, entries));
    }

    /// <summary>The state of a scope as other libraries may see it, or null if they may have the original.</summary>
    public static RedactedState? Redacted(object state, SecretRules? rules) =>
        rules is null || state is ForeignState ? null : RedactedUnder(rules, state);

    private static RedactedState? RedactedUnder(SecretRules rules, object state)
    {
        try
        {
            return RedactedState.Of(rules, RawPairsOf(state), () => ObjectText.Unmasked(state));
        }
        catch (Exception)
        {
            return new RedactedState([new(TextKey, SecretMarks.Mask)], SecretMarks.Mask);
        }
    }

    private static ContextEntry[] Read(object state, SecretRules? rules)
    {
        try
        {
            string? template = state is IReadOnlyList<KeyValuePair<string, object?>> and [.., { Key: CallState.TemplateKey } last]
                ? last.Value as string
                : null;
            return [.. PairsOf(state)
                .Where(pair => pair.Value is not null && !string.IsNullOrEmpty(pair.Key))
                .Select(pair => EntryOf(pair.Key!, pair.Value!, template, rules))];
        }
        catch (Exception exception)
        {
            return [ContextEntry.Of(TextKey, ObjectText.Marker(state.GetType().Name, exception), isScope: true)];
        }
    }

    private static ContextEntry EntryOf(string name, object value, string? template, SecretRules? rules)
    {
        // A rule by name is applied as each entry is made, but only here is the template known.
        if (SecretRules.OfTemplateHole(template, name) is { } mark)
        {
            value = Masking.Hide(rules, mark, value);
        }

        return name switch
        {
            ['@', _, ..] => ContextEntry.OfMembers(name[1..], value),
            ['$', _, ..] => ContextEntry.Of(name[1..], Stringified(value), isScope: true),
            _ => ContextEntry.Of(name, value, isScope: true),
        };
    }

    // Any other value is logged as its text in any case, and stays an object so that its secrets can be found.
    private static object Stringified(object value) => ContextEntry.IsScalar(value) ? ObjectText.Unmasked(value) : value;

    /// <summary>The pairs of a scope, with its template if it has one.</summary>
    private static List<KeyValuePair<string, object?>> RawPairsOf(object state) =>
        state is IEnumerable<KeyValuePair<string, object?>> pairs
            ? new CallState<IEnumerable<KeyValuePair<string, object?>>>(pairs, null).ReadPairs()
            : [.. PairsOf(state).Select(pair => KeyValuePair.Create(pair.Key ?? "", pair.Value))];

    // The text of any other key could hold a secret, and a context key is never masked.
    private static bool HasPlainKeys(IDictionary dictionary) =>
        dictionary.Keys.Cast<object>().All(key => key is Enum or char || ContextEntry.IsScalar(key));

    private static IEnumerable<(string? Key, object? Value)> PairsOf(object state) => state switch
    {
        IReadOnlyList<KeyValuePair<string, object?>> and [{ Key: CallState.TemplateKey }] => [(TextKey, state.ToString())],
        IEnumerable<KeyValuePair<string, object?>> pairs =>
            pairs.Where(pair => pair.Key != CallState.TemplateKey).Select(pair => ((string?)pair.Key, pair.Value)),
        IEnumerable<KeyValuePair<string, string?>> pairs => pairs.Select(pair => ((string?)pair.Key, (object?)pair.Value)),
        IDictionary dictionary when HasPlainKeys(dictionary) =>
            dictionary.Keys.Cast<object>().Select(key => (key.ToString(), dictionary[key])),
        KeyValuePair<string, object?> pair => [(pair.Key, pair.Value)],
        KeyValuePair<string, string?> pair => [(pair.Key, pair.Value)],
        ITuple and [string key, var value] => [(key, value)],
        _ => [(TextKey, state)],
    };
}
