using System.Diagnostics;

namespace Springwood.Caching;

/// <summary>
/// Drops what cached methods have stored under this method's key, when it ends or its transaction commits. It runs inside the
/// method's own <c>[Transactional]</c>, and so follows whichever transaction that has begun or joined.
/// </summary>
/// <param name="cache">The name that the cached methods have.</param>
[AspectOrder(200)]
[AttributeUsage(
    AttributeTargets.Method | AttributeTargets.Property | AttributeTargets.Class | AttributeTargets.Interface,
    AllowMultiple = true)]
[StackTraceHidden]
public sealed class CacheEvictAttribute(string cache) : AspectAttribute
{
    /// <summary>The cache's name.</summary>
    public string Cache { get; } = cache;

    /// <summary>Whether to drop all entries of the cache, whatever their arguments and context.</summary>
    public bool All { get; init; }

    /// <summary>The same keys of the context as the cached method has. A call without one of them throws.</summary>
    public string[] ContextKeys { get; init; } = [];

    /// <summary>Advises a synchronous method.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        using var eviction = Begin(ref call);
        try
        {
            return call.Proceed();
        }
        finally
        {
            eviction.EndAsync().GetAwaiter().GetResult();
        }
    }

    /// <summary>Advises a task or an enumeration.</summary>
    public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        using var eviction = Begin(ref call);
        try
        {
            return await call.ProceedAsync().ConfigureAwait(false);
        }
        finally
        {
            await eviction.EndAsync().ConfigureAwait(false);
        }
    }

    private Eviction Begin<TCall>(ref TCall call)
        where TCall : struct, ICall, allows ref struct
    {
        var store = Store.Of(call.Instance);
        string cacheKey = store.Names.OfCache(Cache);
        string key = All ? cacheKey : store.Names.OfKey(Cache, store.KeyOf(ref call, ContextKeys));
        return new(store.Versions, key, cacheKey);
    }
}
