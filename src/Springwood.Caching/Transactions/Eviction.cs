namespace Springwood.Caching;

/// <summary>
/// One call of an evicting method. From its start, its flow and its transactions pass the cache by for that key, and so read
/// their own writes. The eviction comes when the method has ended, or with the commit.
/// </summary>
internal sealed class Eviction : IDisposable
{
    private static readonly AsyncLocal<Eviction?> Innermost = new();

    private readonly Eviction? _outer;
    private readonly Versions _versions;
    private readonly string _key;
    private readonly string _cacheKey;
    private volatile bool _isDueAtEnd;
    private volatile bool _hasEnded;

    /// <param name="versions">The store's versions.</param>
    /// <param name="key">The version to replace.</param>
    /// <param name="cacheKey">That of its whole cache.</param>
    public Eviction(Versions versions, string key, string cacheKey)
    {
        _versions = versions;
        _key = key;
        _cacheKey = cacheKey;
        var transactions = CallersTransaction.FindAll();
        _isDueAtEnd = transactions.Count == 0;
        foreach (var transaction in transactions)
        {
            transaction.AfterPossibleCommit(_ => EvictAtCommitAsync());
            transaction.NoteEviction(key);
        }

        _outer = Innermost.Value;
        while (_outer is { _hasEnded: true })
        {
            _outer = _outer._outer;
        }

        Innermost.Value = this;
    }

    /// <summary>Whether this flow is inside a method that is to evict that version.</summary>
    public static bool IsUnderWay(string key)
    {
        for (var eviction = Innermost.Value; eviction is not null; eviction = eviction._outer)
        {
            if (!eviction._hasEnded && eviction._key == key)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Also after a failure, since with no transaction the method may have done a part of its work.</summary>
    public Task EndAsync() => _isDueAtEnd ? _versions.EvictAsync(_key, _cacheKey) : Task.CompletedTask;

    public void Dispose()
    {
        _hasEnded = true;
        Innermost.Value = _outer;
    }

    // A method that is still running at the commit goes on outside the transaction, and evicts again at its end.
    private Task EvictAtCommitAsync()
    {
        _isDueAtEnd = true;
        return _versions.EvictAsync(_key, _cacheKey);
    }
}
