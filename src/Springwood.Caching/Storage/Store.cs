using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Caching.Hybrid;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Springwood.Caching;

/// <summary>All caches of one container.</summary>
internal sealed class Store
{
    private const long OwnMemoryBytes = 64 * 1024 * 1024;

    private static readonly ConditionalWeakTable<object, Store> ByOwner = [];
    private static readonly object NoContainer = new();

    private readonly ConcurrentDictionary<Type, object> _formats = new();
    private readonly JsonSerializerOptions _json;

    private Store(object? instance)
    {
        Configuration = Advice.FindService<IConfiguration>(instance);
        Clock = Advice.FindService<TimeProvider>(instance) ?? TimeProvider.System;
        var settings = CacheSettings.Read(Configuration);
        var server = FindServer(instance);
        var cache = Advice.FindService<HybridCache>(instance) ?? MakeOwnCache(server);
        Levels = new(cache, server is null ? null : new ServerLink(settings.ServerTimeout), settings.LocalExpiration);
        Versions = new(Levels, Clock);
        Names = new(settings.KeySecret);
        MostBytes = Advice.FindService<IOptions<HybridCacheOptions>>(instance)?.Value.MaximumPayloadBytes
            ?? new HybridCacheOptions().MaximumPayloadBytes;
        _json = ResultJson.OptionsFor(Advice.FindService<IEnumerable<ResultMetadata>>(instance) ?? []);
    }

    public IConfiguration? Configuration { get; }

    public TimeProvider Clock { get; }

    public Levels Levels { get; }

    public Versions Versions { get; }

    public KeyNames Names { get; }

    public Loads Loads { get; } = new();

    /// <summary>The size of the largest entry.</summary>
    public long MostBytes { get; }

    public static Store Of(object? instance)
    {
        object owner = Advice.FindService<HybridCache>(instance)
            ?? FindServer(instance)
            ?? Advice.FindService<IServiceScopeFactory>(instance)
            ?? NoContainer;
        return ByOwner.GetOrAdd(owner, static (_, called) => new Store(called), instance);
    }

    public ResultFormat<T> FormatOf<T>(object? instance) => (ResultFormat<T>)_formats.GetOrAdd(
        typeof(T),
        static (_, state) => new ResultFormat<T>(Advice.FindService<IHybridCacheSerializer<T>>(state.instance), state._json),
        (instance, _json));

    /// <exception cref="InvalidOperationException">A part is missing or unfit, or the server could learn a secret.</exception>
    public KeyText KeyOf<TCall>(ref TCall call, string[] contextKeys)
        where TCall : struct, ICall, allows ref struct
    {
        var key = CallKey.Of(ref call, contextKeys, findsSecrets: Levels.HasServer && !Names.HidesSecrets);
        return key.Secret is null ? key.Text : throw new InvalidOperationException(
            $"\"{key.Secret}\" is a secret, and part of the cache key of {call.Method}. A plain hash of it on the cache's server "
            + $"could be guessed. Set {CacheSettings.Section}:KeySecret to the same random text in all instances.");
    }

    // HybridCache too passes over a distributed cache that is only in memory.
    private static IDistributedCache? FindServer(object? instance) =>
        Advice.FindService<IDistributedCache>(instance) is { } server and not MemoryDistributedCache ? server : null;

    private static HybridCache MakeOwnCache(IDistributedCache? server)
    {
        var services = new ServiceCollection();
        services.AddMemoryCache(memory => memory.SizeLimit = OwnMemoryBytes);
        services.AddHybridCache();
        if (server is not null)
        {
            services.AddSingleton(server);
        }

        return services.BuildServiceProvider().GetRequiredService<HybridCache>();
    }
}
