using System.Collections;
using System.Diagnostics.CodeAnalysis;
using Springwood.Context;
using Springwood.Events;
using Springwood.Values;

namespace Springwood;

/// <summary>
/// The diagnostic context at one moment. It never changes, and lists its keys in the order in which they were first set. The
/// values of the platform's own scopes, such as a request's path, are not listed, but are found by key.
/// </summary>
[SuppressMessage("Naming", "CA1710", Justification = "It is a context first and a list second.")]
public sealed class LogContext : IReadOnlyList<KeyValuePair<string, object>>
{
    private readonly ContextEntry[] _entries;
    private string?[]? _texts;

    // Apart, since few contexts have any, and each push makes a context.
    private Derived? _derived;
    private int _weight = -1;

    internal LogContext(ContextEntry[] entries, Frame? frame)
    {
        _entries = entries;
        Frame = frame;
    }

    /// <summary>The context with no keys.</summary>
    public static LogContext Empty { get; } = new([], null);

    /// <summary>The number of keys listed.</summary>
    public int Count => _entries.Length;

    internal ReadOnlySpan<ContextEntry> Entries => _entries;

    /// <summary>The flow that this was taken from.</summary>
    internal Frame? Frame { get; }

    /// <summary>Where a layout keeps its rendering, so that context is rendered once per change and not once per event.</summary>
    internal OwnedCache Cache;

    /// <summary>
    /// The set of targets that was last found not to match, so that the next disabled call need not compare again.
    /// </summary>
    internal object? MissedBy { get; set; }

    /// <summary>The rules under which it was last found to need no more masking.</summary>
    internal SecretRules? Rules { get; set; }

    /// <summary>What a lasting copy of an event holds in its place. It is known after <see cref="Weigh"/>.</summary>
    internal LogContext Kept => _derived?.Kept?.Context ?? this;

    /// <summary>The key and value at a position.</summary>
    public KeyValuePair<string, object> this[int index] => new(_entries[index].Key, _entries[index].Shown);

    /// <summary>The value of a key as it is logged, with a secret masked; or null.</summary>
    public object? Get(string key) => IndexOf(key) is >= 0 and int index ? _entries[index].Shown : FindUnlisted(key)?.Shown;

    /// <summary>A context like this one, with a key set. A null value is left out.</summary>
    public LogContext With(string key, object? value)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        if (value is null)
        {
            return this;
        }

        var merged = Merge(_entries, [ContextEntry.Of(key, value)], secondWins: true, Frame);
        return Rules is null ? merged : merged.Under(Rules);
    }

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, object>> GetEnumerator() =>
        _entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Shown)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The context as <c>key=value, key=value</c>.</summary>
    public override string ToString() => string.Join(", ", _entries.Select(entry => $"{entry.Key}={entry.ToText()}"));

    /// <summary>The unescaped text of a key's value, made once.</summary>
    internal string? GetText(string key) => IndexOf(key) is >= 0 and int index ? TextAt(index) : FindUnlisted(key)?.ToText();

    /// <summary>The same by position, for a loop over all keys: to look each up would take quadratic time.</summary>
    internal string TextAt(int index) => (_texts ??= new string?[_entries.Length])[index] ??= _entries[index].ToText();

    internal object? GetUnredacted(string key) =>
        IndexOf(key) is >= 0 and int index ? _entries[index].Value : FindUnlisted(key)?.Value;

    /// <summary>This context under a host's rules, which may be newer than it is. It may run user code, once.</summary>
    internal LogContext Under(SecretRules? rules) => rules is null || rules == Rules || this == Empty ? this : Mask(rules);

    /// <summary>Roughly the bytes that <see cref="Kept"/> keeps alive.</summary>
    internal int Weigh()
    {
        if (_weight < 0)
        {
            _weight = KeptContext.Weigh(this) ?? ((_derived ??= new()).Kept = KeptContext.Detach(this)).Weight;
        }

        return _weight;
    }

    internal int IndexOf(string key)
    {
        for (int i = 0; i < _entries.Length; i++)
        {
            if (_entries[i].Key == key)
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>A value of a scope that is not listed.</summary>
    internal ContextEntry? FindUnlisted(string key)
    {
        for (var frame = Frame; frame is not null; frame = frame.Parent)
        {
            if (frame is UnlistedScopeFrame scope && scope.Find(key) is { } entry)
            {
                return Rules is null ? entry : entry.Under(Rules.WithoutRedactor);
            }
        }

        return null;
    }

    /// <summary>This context, then the keys of another that it lacks.</summary>
    internal LogContext Over(LogContext other) =>
        other.Count == 0 || ReferenceEquals(this, other) ? this : Merge(_entries, other._entries, false, Frame ?? other.Frame);

    private static LogContext Merge(ContextEntry[] first, ContextEntry[] second, bool secondWins, Frame? frame)
    {
        var merged = new ContextBuilder(first.Length + second.Length);
        foreach (var entry in first)
        {
            merged.Add(entry, wins: true);
        }

        foreach (var entry in second)
        {
            merged.Add(entry, secondWins);
        }

        return new LogContext(merged.ToArray(), frame);
    }

    private LogContext Mask(SecretRules rules)
    {
        if (_derived?.Masked is { } known && known.Rules == rules)
        {
            return known;
        }

        ContextEntry[]? changed = null;
        for (int i = 0; i < _entries.Length; i++)
        {
            var entry = _entries[i].Under(rules);
            if (!ReferenceEquals(entry.Text, _entries[i].Text) || entry.IsRedacted != _entries[i].IsRedacted)
            {
                changed ??= [.. _entries];
                changed[i] = entry;
            }
        }

        if (changed is null)
        {
            Rules = rules;
            return this;
        }

        return (_derived ??= new()).Masked = new LogContext(changed, Frame) { Rules = rules };
    }

    private sealed class Derived
    {
        public LogContext? Masked { get; set; }

        public KeptContext? Kept { get; set; }
    }
}
