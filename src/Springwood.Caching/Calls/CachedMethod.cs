using System.Collections.Concurrent;
using Microsoft.Extensions.Primitives;
using Springwood.Aspects;

namespace Springwood.Caching;

/// <summary>What all calls of a cached method share, on objects of one class and in one container.</summary>
internal sealed class CachedMethod<T>(Store store, ResultFormat<T> format, AdvisedMethod method, Type target)
{
    private const int MostWarnings = 10;

    private readonly ConcurrentDictionary<string, bool> _warnings = new();
    private Reading? _expiration;

    public Store Store => store;

    public ResultFormat<T> Format => format;

    public AdvisedMethod Method => method;

    public required string Cache { get; init; }

    /// <summary>The key of the whole cache's version.</summary>
    public required string CacheKey { get; init; }

    /// <summary>What tells its entries from those of any other method, type argument, class or form of the result.</summary>
    public required string Identity { get; init; }

    /// <summary>The life of an entry, as it is written.</summary>
    public required string Expiration { get; init; }

    /// <summary>Whether its own transaction is a savepoint, which may roll back with no sign.</summary>
    public required bool IsNested { get; init; }

    /// <summary>It is read again after a reload. A bad reload keeps the value before it.</summary>
    public TimeSpan ReadExpiration()
    {
        var last = _expiration;
        if (last is not null && last.Reload?.HasChanged != true)
        {
            return last.Length;
        }

        var reload = store.Configuration?.GetReloadToken();
        TimeSpan length;
        try
        {
            length = CacheSettings.Length(Expiration, $"The Expiration of {method}", store.Configuration);
        }
        catch (InvalidOperationException fault) when (last is not null)
        {
            CacheSettings.Log.Error($"{fault.Message:@problem} It keeps the value that it had");
            length = last.Length;
        }

        _expiration = new(length, reload);
        return length;
    }

    public bool MayShare(T result) => !store.Levels.HasServer || !AspectSecrets.IsInResult(method, target, result);

    public void WarnOnce(string reason)
    {
        if (_warnings.Count < MostWarnings && _warnings.TryAdd(reason, true))
        {
            CacheSettings.Log.Warn($"A result of {method} is not cached: {reason}");
        }
    }

    private sealed record Reading(TimeSpan Length, IChangeToken? Reload);
}
