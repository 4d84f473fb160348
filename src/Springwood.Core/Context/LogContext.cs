using System.Collections;
using System.Diagnostics.CodeAnalysis;
using Springwood.Context;
using Springwood.Events;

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

    /// <summary>The key and value at a position.</summary>
    public KeyValuePair<string, object> this[int index] => new(_entries[index].Key, _entries[index].Shown);

    /// <summary>The value of a key as it is logged, with a secret masked; or null.</summary>
    public object? Get(string key) => IndexOf(key) is >= 0 and int index ? _entries[index].Shown : FindUnlisted(key)?.Shown;

    /// <summary>A context like this one, with a key set. A null value is left out.</summary>
    public LogContext With(string key, object? value)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        return value is null ? this : Merge(_entries, [ContextEntry.Of(key, value)], secondWins: true, Frame);
    }

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, object>> GetEnumerator() =>
        _entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Shown)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The context as <c>key=value, key=value</c>.</summary>
    public override string ToString() => string.Join(", ", _entries.Select(entry => $"{entry.Key}={entry.ToText()}"));

    /// <summary>The unescaped text of a key's value, made once.</summary>
    internal string? GetText(string key) => IndexOf(key) is >= 0 and int index
        ? (_texts ??= new string?[_entries.Length])[index] ??= _entries[index].ToText()
        : FindUnlisted(key)?.ToText();

    internal object? GetUnredacted(string key) =>
        IndexOf(key) is >= 0 and int index ? _entries[index].Value : FindUnlisted(key)?.Value;

    /// <summary>This context under the present rules, which may be newer than it is.</summary>
    internal LogContext Redacted() => new(
        Array.ConvertAll(
            _entries,
            entry => entry.IsRedacted ? entry : ContextEntry.Of(entry.Key, entry.Value, entry.Order, entry.IsScope)), Frame);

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
                return entry;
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
}
