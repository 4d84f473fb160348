using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Transactions;

namespace Springwood.Caching;

/// <summary>A transaction that a call is in: Springwood's, EF Core's own, or that of a <see cref="TransactionScope"/>.</summary>
internal sealed class CallersTransaction
{
    private static readonly ConditionalWeakTable<object, CallersTransaction> Known = [];

    private readonly ConcurrentDictionary<string, bool> _evicted = new();
    private readonly Action<Func<bool, Task>> _addHook;

    private CallersTransaction(TransactionHooks hooks)
    {
        StartedAt = hooks.StartedAt;
        _addHook = hooks.AfterPossibleCommit;
    }

    private CallersTransaction(Transaction ambient)
    {
        StartedAt = ambient.TransactionInformation.CreationTime.ToUniversalTime();
        _addHook = hook => ambient.TransactionCompleted += (_, ended) => RunHook(hook, ended.Transaction!);
    }

    public DateTimeOffset StartedAt { get; }

    public static List<CallersTransaction> FindAll()
    {
        List<CallersTransaction> found = [];
        foreach (var hooks in TransactionHooks.Active)
        {
            found.Add(Known.GetValue(hooks, static each => new((TransactionHooks)each)));
        }

        if (FindAmbient() is { } ambient)
        {
            found.Add(Known.GetValue(ambient, static each => new((Transaction)each)));
        }

        return found;
    }

    /// <summary>Whether it is to evict that version, so that the cache does not have what it would read.</summary>
    public bool Evicts(string key) => _evicted.ContainsKey(key);

    public void NoteEviction(string key) => _evicted[key] = true;

    /// <summary>The hook is given false if the commit is in doubt.</summary>
    /// <exception cref="InvalidOperationException">The transaction has ended, or its commit cannot be seen.</exception>
    public void AfterPossibleCommit(Func<bool, Task> hook) => _addHook(hook);

    private static Transaction? FindAmbient()
    {
        try
        {
            return Transaction.Current;
        }
        catch (InvalidOperationException)
        {
            // Between a scope's Complete and its Dispose, where no statement can run.
            return null;
        }
    }

    private static void RunHook(Func<bool, Task> hook, Transaction ended)
    {
        var status = ended.TransactionInformation.Status;
        try
        {
            if (status != TransactionStatus.Aborted)
            {
                hook(status == TransactionStatus.Committed).GetAwaiter().GetResult();
            }
        }
        catch (Exception fault)
        {
            CacheSettings.Log.Error(fault, "The cache could not be brought up to date after a commit");
        }
    }
}
