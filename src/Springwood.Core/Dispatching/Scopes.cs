using System.Collections;
using System.Runtime.CompilerServices;
using Springwood.Events;
using Springwood.Routing;
using Springwood.Values;

namespace Springwood.Context;

/// <summary>Makes context of <see cref="ILogger.BeginScope"/>.</summary>
internal static class Scopes
{
    /// <summary>The key of a scope that is only text. Nested ones are joined.</summary>
    private const string TextKey = "scope";

    public static MdcScope Begin(object? state, string loggerName)
    {
        if (state is null or ForeignState)
        {
            return default;
        }

        if (UnlistedScopes.Covers(loggerName))
        {
            return Flow.Push(new UnlistedScopeFrame(Flow.Top, state, Read));
        }

        var entries = Read(state);
        if (entries is [{ Key: TextKey } text] && Flow.Context.GetText(TextKey) is { } outer)
        {
            entries[0] = ContextEntry.Of(TextKey, $"{outer} => {text.ToText()}", isScope: true);
        }

        return entries.Length == 0 ? default : Flow.Push(new PairsFrame(Flow.Top, entries));
    }

    /// <summary>The state of a scope as other libraries may see it, or null if they may have the original.</summary>
    public static RedactedState? Redacted(object state) => SecretRules.Current is { } rules && state is not ForeignState
        ? RedactedState.Of(rules, RawPairsOf(state), () => state.ToString() ?? "")
        : null;

    private static ContextEntry[] Read(object state)
    {
        try
        {
            // A rule by name is applied as each entry is made, but only here is the template known.
            bool hasTemplate = state is IReadOnlyList<KeyValuePair<string, object?>> and [.., { Key: CallState.TemplateKey }];
            return [.. PairsOf(hasTemplate ? Redacted(state) ?? state : state)
                .Where(pair => pair.Value is not null && !string.IsNullOrEmpty(pair.Key))
                .Select(pair => ContextEntry.Of(pair.Key!, pair.Value!, isScope: true))];
        }
        catch (Exception exception)
        {
            return [ContextEntry.Of(TextKey, ObjectText.Marker(state.GetType().Name, exception), isScope: true)];
        }
    }

    /// <summary>The pairs of a scope, with its template if it has one.</summary>
    private static List<KeyValuePair<string, object?>> RawPairsOf(object state) =>
        state is IEnumerable<KeyValuePair<string, object?>> pairs
            ? new CallState<IEnumerable<KeyValuePair<string, object?>>>(pairs, null).ReadPairs()
            : [.. PairsOf(state).Select(pair => KeyValuePair.Create(pair.Key ?? "", pair.Value))];

    private static IEnumerable<(string? Key, object? Value)> PairsOf(object state) => state switch
    {
        IReadOnlyList<KeyValuePair<string, object?>> and [{ Key: CallState.TemplateKey }] => [(TextKey, state.ToString())],
        IEnumerable<KeyValuePair<string, object?>> pairs =>
            pairs.Where(pair => pair.Key != CallState.TemplateKey).Select(pair => ((string?)pair.Key, pair.Value)),
        IEnumerable<KeyValuePair<string, string?>> pairs => pairs.Select(pair => ((string?)pair.Key, (object?)pair.Value)),
        IDictionary dictionary => dictionary.Keys.Cast<object>().Select(key => (key.ToString(), dictionary[key])),
        KeyValuePair<string, object?> pair => [(pair.Key, pair.Value)],
        KeyValuePair<string, string?> pair => [(pair.Key, pair.Value)],
        ITuple and [string key, var value] => [(key, value)],
        _ => [(TextKey, state)],
    };
}
