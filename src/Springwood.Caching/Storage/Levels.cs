using Microsoft.Extensions.Caching.Hybrid;

namespace Springwood.Caching;

/// <summary>
/// Bytes in the two levels of a <see cref="HybridCache"/>: memory, and a server if there is one. Each level is asked by itself.
/// Left to copy from the server into memory, the cache would put back what has been evicted while the answer was on its way.
/// </summary>
internal sealed class Levels(HybridCache cache, ServerLink? server, TimeSpan localExpiration)
{
    private const int StripeCount = 1024;
    private const HybridCacheEntryFlags Local = HybridCacheEntryFlags.DisableDistributedCache;
    private const HybridCacheEntryFlags Remote = HybridCacheEntryFlags.DisableLocalCache;

    private static readonly HybridCacheEntryOptions LocalRead =
        new() { Flags = Local | HybridCacheEntryFlags.DisableUnderlyingData | HybridCacheEntryFlags.DisableLocalCacheWrite };

    private static readonly HybridCacheEntryOptions RemoteRead = new()
    {
        Flags = Remote | HybridCacheEntryFlags.DisableUnderlyingData | HybridCacheEntryFlags.DisableDistributedCacheWrite,
    };

    private readonly Stripe[] _stripes = [.. Enumerable.Range(0, StripeCount).Select(_ => new Stripe())];

    public bool HasServer => server is not null;

    public async ValueTask<byte[]?> ReadAsync(string key)
    {
        byte[]? bytes = await GetAsync(key, LocalRead).ConfigureAwait(false);
        if (bytes is not null || server is null)
        {
            return bytes;
        }

        long replacements = StripeOf(key).Replacements;
        byte[]? answer = null;
        bool isAnswered = await server.TryAsync(
            "read", async () => answer = await GetAsync(key, RemoteRead).ConfigureAwait(false)).ConfigureAwait(false);
        if (!isAnswered || answer is null)
        {
            return null;
        }

        await KeepUnlessReplacedAsync(key, answer, localExpiration, replacements).ConfigureAwait(false);
        return answer;
    }

    /// <summary>The server comes first, so nobody here relies on bytes that could yet overwrite an eviction there.</summary>
    public async ValueTask WriteAsync(string key, byte[] bytes, TimeSpan life, bool isShared = true)
    {
        long replacements = StripeOf(key).Replacements;
        if (server is not null && isShared)
        {
            await server.TryAsync("write", () => SetAsync(key, bytes, life, Remote)).ConfigureAwait(false);
        }

        // What only this process has can stay, since its version is still checked.
        await KeepUnlessReplacedAsync(key, bytes, isShared ? LocalLife(life) : life, replacements).ConfigureAwait(false);
    }

    /// <summary>Replaces what a key has, and returns whether the server has dropped its old bytes too.</summary>
    public async ValueTask<bool> ReplaceAsync(string key, byte[] bytes, TimeSpan life)
    {
        // Only a removal reports the server's failure. HybridCache logs that of a write, and goes on.
        bool isDone = server is null || await server.TryAsync("evict", async () =>
        {
            await cache.RemoveAsync(key).ConfigureAwait(false);
            await SetAsync(key, bytes, life, Remote).ConfigureAwait(false);
        }).ConfigureAwait(false);

        var stripe = StripeOf(key);
        Task kept;
        lock (stripe)
        {
            stripe.Replacements++;
            kept = SetAsync(key, bytes, LocalLife(life), Local).AsTask();
        }

        await kept.ConfigureAwait(false);
        return isDone;
    }

    private TimeSpan LocalLife(TimeSpan life) => server is not null && localExpiration < life ? localExpiration : life;

    private Stripe StripeOf(string key) => _stripes[(uint)key.GetHashCode() % StripeCount];

    private ValueTask KeepUnlessReplacedAsync(string key, byte[] bytes, TimeSpan life, long replacements)
    {
        var stripe = StripeOf(key);
        lock (stripe)
        {
            return stripe.Replacements == replacements ? SetAsync(key, bytes, life, Local) : default;
        }
    }

    private ValueTask<byte[]?> GetAsync(string key, HybridCacheEntryOptions options) =>
        cache.GetOrCreateAsync(key, static _ => ValueTask.FromResult<byte[]?>(null), options);

    private ValueTask SetAsync(string key, byte[] bytes, TimeSpan life, HybridCacheEntryFlags level) =>
        cache.SetAsync(key, bytes, new() { Flags = level, Expiration = life, LocalCacheExpiration = life });

    private sealed class Stripe
    {
        public long Replacements { get; set; }
    }
}
