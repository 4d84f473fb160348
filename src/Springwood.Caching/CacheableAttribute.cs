using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Springwood.Caching;

/// <summary>
/// Keeps a method's results, and answers a call with the same arguments from a copy. Inside a transaction, a result is stored
/// once that has committed.
/// </summary>
/// <param name="cache">The name by which <see cref="CacheEvictAttribute"/> reaches the results.</param>
[AspectOrder(20)]
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property | AttributeTargets.Class | AttributeTargets.Interface)]
[StackTraceHidden]
public sealed class CacheableAttribute(string cache) : AspectAttribute
{
    private readonly ConditionalWeakTable<Store, ConcurrentDictionary<(Type Call, Type Target), object>> _methods = [];

    /// <summary>The cache's name.</summary>
    public string Cache { get; } = cache;

    /// <summary>
    /// How long a result is kept, or <c>${Key}</c>. By default the setting <c>Springwood:Caching:Expiration</c>, or 5 minutes.
    /// </summary>
    public string? Expiration { get; init; }

    /// <summary>Keys of the context, such as the tenant, that are part of the key. A call without one of them throws.</summary>
    public string[] ContextKeys { get; init; } = [];

    /// <summary>Advises a synchronous method.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        using var lookup = Prepare<TCall, T>(ref call);
        if (lookup is null)
        {
            return call.Proceed();
        }

        if (lookup.FindAsync(CallKey.TokenOf(ref call)).AsTask().GetAwaiter().GetResult())
        {
            return lookup.Result;
        }

        using var transactions = new TransactionWatch(call.Method);
        T result = call.Proceed();
        lookup.StoreAsync(result, transactions).GetAwaiter().GetResult();
        return result;
    }

    /// <summary>Advises a task.</summary>
    public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        using var lookup = Prepare<TCall, T>(ref call);
        if (lookup is null)
        {
            return await call.ProceedAsync().ConfigureAwait(false);
        }

        // The method starts in its caller's synchronization context.
        if (await lookup.FindAsync(CallKey.TokenOf(ref call)))
        {
            return lookup.Result;
        }

        using var transactions = new TransactionWatch(call.Method);
        T result = await call.ProceedAsync().ConfigureAwait(false);
        await lookup.StoreAsync(result, transactions).ConfigureAwait(false);
        return result;
    }

    /// <summary>Null once the call's container is disposed, as in a <c>[PreDestroy]</c> method.</summary>
    private Lookup<T>? Prepare<TCall, T>(ref TCall call)
        where TCall : struct, ICall, allows ref struct
    {
        Store store;
        try
        {
            store = Store.Of(call.Instance);
        }
        catch (ObjectDisposedException)
        {
            return null;
        }

        var known = _methods.GetOrCreateValue(store);
        var target = call.TargetType;
        if (!known.TryGetValue((typeof(TCall), target), out object? cached))
        {
            // The call's type is generated for this one signature, and has the method's type arguments.
            var format = store.FormatOf<T>(call.Instance);
            var method = new CachedMethod<T>(store, format, call.Method, target)
            {
                Cache = Cache,
                CacheKey = store.Names.OfCache(Cache),
                Identity = store.Names.Digest($"{target.Assembly.GetName().Name} {typeof(TCall)} {target} {format.Shape}"),
                Expiration = Expiration ?? CacheSettings.UsualExpiration,
                IsNested = call.Method.FindInnerAspect<TransactionalAttribute>(this)?.Propagation == Propagation.Nested,
            };
            cached = known.GetOrAdd((typeof(TCall), target), method);
        }

        return new((CachedMethod<T>)cached, store.KeyOf(ref call, ContextKeys));
    }
}
