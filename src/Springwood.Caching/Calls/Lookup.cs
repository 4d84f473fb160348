namespace Springwood.Caching;

/// <summary>One call of a cached method. The method runs in its caller's own flow, and never inside HybridCache.</summary>
internal sealed class Lookup<T>(CachedMethod<T> cached, KeyText key) : IDisposable
{
    private const int VersionLifeFactor = 3;

    private static readonly TimeSpan CacheVersionLife = TimeSpan.FromDays(30);
    private static readonly TimeSpan ClockSkew = TimeSpan.FromSeconds(1);

    private readonly string _versionKey = cached.Store.Names.OfKey(cached.Cache, key);
    private readonly string _entryKey = cached.Store.Names.OfEntry(cached.Cache, cached.Identity, key);
    private readonly List<CallersTransaction> _transactions = CallersTransaction.FindAll();
    private KeyVersion? _ofCache;
    private KeyVersion? _ofKey;
    private IDisposable? _load;
    private TimeSpan _life;
    private bool _mayStore;

    /// <summary>The result of a hit.</summary>
    public T Result { get; private set; } = default!;

    private Store Store => cached.Store;

    private bool IsBeingEvicted => AwaitsEviction(_versionKey) || AwaitsEviction(cached.CacheKey);

    /// <summary>Returns whether it is a hit. If not, all is ready for the method to run.</summary>
    public async ValueTask<bool> FindAsync(CancellationToken token)
    {
        if (IsBeingEvicted)
        {
            return false;
        }

        if (await TryReadAsync().ConfigureAwait(false))
        {
            return true;
        }

        // A transaction stores nothing that others could wait for, and may hold a lock that the first caller needs.
        if (_transactions.Count == 0)
        {
            _load = await Store.Loads.LeadOrWaitAsync(_entryKey, token).ConfigureAwait(false);
            if (_load is null && await TryReadAsync().ConfigureAwait(false))
            {
                return true;
            }
        }

        _life = cached.ReadExpiration();
        var versionLife = _life * VersionLifeFactor;
        _ofCache = await Store.Versions.EnsureAsync(cached.CacheKey, _ofCache, _life, versionLife + CacheVersionLife)
            .ConfigureAwait(false);
        _ofKey = await Store.Versions.EnsureAsync(_versionKey, _ofKey, _life, versionLife).ConfigureAwait(false);
        _mayStore = _transactions switch
        {
            [] => true,
            [var only] => !cached.IsNested && !MayPredateEviction(only),
            _ => false,
        };
        return false;
    }

    /// <summary>Stores a result now, or has the caller's transaction do so once it has committed.</summary>
    public Task StoreAsync(T result, TransactionWatch own)
    {
        if (!_mayStore || (own.HasBegun && !own.HasCommitted))
        {
            return Task.CompletedTask;
        }

        // The caller may change the result, so it is copied now.
        if (cached.Format.TryWrite(result, out string? reason) is not { } written)
        {
            cached.WarnOnce(reason!);
            return Task.CompletedTask;
        }

        byte[] entry = new Entry(_ofCache!.Id, _ofKey!.Id, (Store.Clock.GetUtcNow() + _life).UtcTicks, written).ToBytes();
        if (entry.Length > Store.MostBytes)
        {
            cached.WarnOnce($"it has more than {Store.MostBytes} bytes. Raise MaximumPayloadBytes in AddHybridCache");
            return Task.CompletedTask;
        }

        bool isShared = cached.MayShare(result);
        if (_transactions is not [var transaction])
        {
            return WriteAsync(entry, isShared);
        }

        try
        {
            transaction.AfterPossibleCommit(isConfirmed => isConfirmed ? WriteAsync(entry, isShared) : Task.CompletedTask);
        }
        catch (InvalidOperationException)
        {
            // Its commit cannot be waited for, so the result is not kept.
        }

        return Task.CompletedTask;
    }

    public void Dispose() => _load?.Dispose();

    private bool AwaitsEviction(string version) => Eviction.IsUnderWay(version) || Store.Versions.IsUnsent(version)
        || _transactions.Exists(transaction => transaction.Evicts(version));

    /// <summary>A transaction may read from a snapshot that is older than the last eviction.</summary>
    private bool MayPredateEviction(CallersTransaction transaction)
    {
        long skew = Store.Levels.HasServer ? ClockSkew.Ticks : 0;
        return Math.Max(_ofCache!.EvictedAt, _ofKey!.EvictedAt) + skew >= transaction.StartedAt.UtcTicks;
    }

    private Task WriteAsync(byte[] entry, bool isShared) =>
        IsBeingEvicted ? Task.CompletedTask : Store.Levels.WriteAsync(_entryKey, entry, _life, isShared).AsTask();

    private async ValueTask<bool> TryReadAsync()
    {
        _ofCache = await Store.Versions.FindAsync(cached.CacheKey).ConfigureAwait(false);
        _ofKey = await Store.Versions.FindAsync(_versionKey).ConfigureAwait(false);
        if (_ofCache is null || _ofKey is null)
        {
            return false;
        }

        var entry = Entry.From(await Store.Levels.ReadAsync(_entryKey).ConfigureAwait(false));
        if (entry is null || entry.CacheVersion != _ofCache.Id || entry.KeyVersionId != _ofKey.Id
            || entry.ExpiresAt <= Store.Clock.GetUtcNow().UtcTicks)
        {
            return false;
        }

        try
        {
            Result = cached.Format.Read(entry.Result);
            return true;
        }
        catch (Exception fault)
        {
            cached.WarnOnce($"reading its entry has thrown {fault.GetType().Name}");
            return false;
        }
    }
}
