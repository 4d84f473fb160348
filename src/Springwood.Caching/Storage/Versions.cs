using System.Collections.Concurrent;

namespace Springwood.Caching;

/// <summary>Reads, makes and replaces versions. An eviction that the server has missed is sent until it arrives.</summary>
internal sealed class Versions(Levels levels, TimeProvider clock)
{
    private const int MostUnsent = 10_000;

    // Long enough for any transaction that began before the eviction to learn of it.
    private static readonly TimeSpan EvictionLife = TimeSpan.FromMinutes(15);

    private readonly ConcurrentDictionary<string, Lazy<Task<KeyVersion>>> _renewals = new();
    private readonly ConcurrentDictionary<string, object> _unsent = new();
    private int _isResending;

    /// <summary>Whether the server may still have a version that this process has evicted.</summary>
    public bool IsUnsent(string key) => _unsent.ContainsKey(key);

    public async ValueTask<KeyVersion?> FindAsync(string key) =>
        KeyVersion.From(await levels.ReadAsync(key).ConfigureAwait(false));

    /// <summary>
    /// A version that outlasts a new entry. It is never written again to make it last, since that could undo an eviction.
    /// </summary>
    public async ValueTask<KeyVersion> EnsureAsync(string key, KeyVersion? found, TimeSpan needed, TimeSpan life)
    {
        if (Lasts(found, needed))
        {
            return found!;
        }

        var renewal = _renewals.GetOrAdd(key, _ => new(() => RenewAsync(key, needed, life)));
        try
        {
            return await renewal.Value.ConfigureAwait(false);
        }
        finally
        {
            _renewals.TryRemove(new(key, renewal));
        }
    }

    /// <param name="key">The version to replace.</param>
    /// <param name="cacheKey">That of its whole cache, which stands in once too many evictions wait for the server.</param>
    public async Task EvictAsync(string key, string cacheKey)
    {
        if (Volatile.Read(ref _isResending) == 1 && _unsent.Count >= MostUnsent)
        {
            key = cacheKey;
        }

        object eviction = _unsent[key] = new object();
        if (!await TrySendAsync(key, eviction).ConfigureAwait(false))
        {
            StartResending();
        }
    }

    private bool Lasts(KeyVersion? version, TimeSpan needed) => version?.ExpiresAt >= (clock.GetUtcNow() + needed).UtcTicks;

    private async Task<KeyVersion> RenewAsync(string key, TimeSpan needed, TimeSpan life)
    {
        var found = await FindAsync(key).ConfigureAwait(false);
        if (Lasts(found, needed))
        {
            return found!;
        }

        var version = new KeyVersion(Guid.NewGuid(), found?.EvictedAt ?? 0, (clock.GetUtcNow() + life).UtcTicks);
        await levels.WriteAsync(key, version.ToBytes(), life).ConfigureAwait(false);
        return version;
    }

    private async Task<bool> TrySendAsync(string key, object eviction)
    {
        var version = new KeyVersion(Guid.NewGuid(), DateTime.UtcNow.Ticks, (clock.GetUtcNow() + EvictionLife).UtcTicks);
        bool isSent = await levels.ReplaceAsync(key, version.ToBytes(), EvictionLife).ConfigureAwait(false);
        if (isSent)
        {
            _unsent.TryRemove(new(key, eviction));
        }

        return isSent;
    }

    // The work outlives its caller, and takes nothing of that one's context along.
    private void StartResending()
    {
        if (Interlocked.Exchange(ref _isResending, 1) == 0)
        {
            ThreadPool.UnsafeQueueUserWorkItem(static versions => _ = versions.ResendAsync(), this, preferLocal: false);
        }
    }

    private async Task ResendAsync()
    {
        await Task.Delay(ServerLink.Pause).ConfigureAwait(false);
        try
        {
            foreach (var (key, eviction) in _unsent)
            {
                if (!await TrySendAsync(key, eviction).ConfigureAwait(false))
                {
                    break;
                }
            }
        }
        catch (ObjectDisposedException)
        {
            // The cache has gone with its host.
            return;
        }

        Volatile.Write(ref _isResending, 0);
        if (!_unsent.IsEmpty)
        {
            StartResending();
        }
    }
}
