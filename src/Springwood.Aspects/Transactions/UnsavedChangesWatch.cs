using System.Collections.Concurrent;

namespace Springwood;

/// <summary>
/// Lets advice that repeats a call drop what an attempt has changed and not saved, which no rollback undoes outside a
/// transaction. Make one before each attempt, in the same flow, and dispose it afterwards.
/// </summary>
public sealed class UnsavedChangesWatch : IDisposable
{
    private static readonly AsyncLocal<UnsavedChangesWatch?> Innermost = new();

    private readonly UnsavedChangesWatch? _outer = Innermost.Value;
    private ConcurrentDictionary<object, IUnsavedChanges>? _changes;
    private volatile bool _isDisposed;

    /// <summary>Starts to watch.</summary>
    public UnsavedChangesWatch() => Innermost.Value = this;

    /// <summary>Whether this flow may be inside an attempt.</summary>
    public static bool IsWatching => Innermost.Value is not null;

    /// <summary>For a resource that this flow uses: its record in each attempt that the flow is inside.</summary>
    /// <param name="key">Tells the resource from others.</param>
    /// <param name="create">Makes the record, at the first use in an attempt.</param>
    public static IReadOnlyList<T> RecordsOf<T>(object key, Func<T> create)
        where T : IUnsavedChanges
    {
        List<T> records = [];
        for (var watch = Innermost.Value; watch is not null; watch = watch._outer)
        {
            if (!watch._isDisposed)
            {
                var changes = LazyInitializer.EnsureInitialized(ref watch._changes, static () => new());
                records.Add((T)changes.GetOrAdd(key, static (_, make) => make(), create));
            }
        }

        return records;
    }

    /// <summary>Drops the attempt's unsaved changes. If that returns false, another attempt would add to them.</summary>
    public bool TryDiscard() => _changes?.Values.All(changes => changes.TryDiscard()) ?? true;

    /// <summary>Stops watching. The changes can still be dropped.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        if (Innermost.Value == this)
        {
            Innermost.Value = _outer;
        }
    }
}
