using System.Transactions;
using Springwood.Aspects;
using Springwood.Context;

namespace Springwood;

/// <summary>
/// A manager's hold on one of its transactions. Only a resource that has a transaction API of its own needs it, to let that API
/// and <see cref="TransactionalAttribute"/> join each other.
/// </summary>
public readonly struct TransactionControl
{
    private readonly OpenTransaction _open;

    internal TransactionControl(OpenTransaction open) => _open = open;

    /// <summary>Whether it has committed or rolled back.</summary>
    public bool HasEnded => _open.Hooks is { HasEnded: true };

    /// <summary>Whether it is read-only.</summary>
    public bool IsReadOnly => _open.Hooks is { IsReadOnly: true };

    /// <summary>Whether anything depends on how it ends: a hook, a write of the outbox, or a mark to roll back.</summary>
    public bool HasDependents => _open.Hooks is { HasAny: true } or { IsRollbackOnly: true }
        || _open.RollbackCause is not null || _open.Running.Length > 0;

    /// <summary>
    /// How much waits for its commit: <c>BeforeCommit</c> and <c>AfterCommit</c> hooks, and writes of the outbox.
    /// </summary>
    public int HookCount => _open.Hooks?.CommitHookCount ?? 0;

    /// <summary>Takes on a transaction that no method has begun. Whoever calls this also commits and ends it.</summary>
    /// <param name="transaction">The transaction. It need not have begun in the database before its commit.</param>
    /// <param name="managerName">The name that its manager is registered with.</param>
    /// <param name="hasDatabase">Whether it has a driver's transaction by the time of its commit.</param>
    /// <param name="findScope">Is given the flow's scope or null, and returns the resource's scope or null.</param>
    public static TransactionControl Adopt(
        ManagedTransaction transaction,
        string? managerName,
        bool hasDatabase,
        Func<IServiceProvider?, IServiceProvider?> findScope)
    {
        ArgumentNullException.ThrowIfNull(transaction);
        var hooks = new TransactionHooks(ScopeFinder(findScope))
        {
            ManagerName = managerName,
            HasDatabase = hasDatabase,
        };
        return new(new OpenTransaction(transaction, hooks, TimeProvider.System));
    }

    /// <summary>
    /// Stands for a transaction that other code commits unseen. While that is open, a hook or a stored event is refused. Only
    /// <see cref="Enter"/> and <see cref="ShareWithUnit"/> apply to the result.
    /// </summary>
    /// <param name="isOpen">Whether the transaction has yet to end.</param>
    /// <param name="refusal">The error's message, with the cause and the fix.</param>
    /// <param name="managerName">The name that the resource's manager is registered with.</param>
    /// <param name="findScope">Is given the flow's scope or null, and returns the resource's scope or null.</param>
    public static TransactionControl Foreign(
        Func<bool> isOpen, string refusal, string? managerName, Func<IServiceProvider?, IServiceProvider?> findScope)
    {
        ArgumentNullException.ThrowIfNull(isOpen);
        var hooks = new TransactionHooks(ScopeFinder(findScope))
        {
            ManagerName = managerName,
            HasDatabase = true,
            Foreign = new(isOpen, refusal),
        };
        return new(new OpenTransaction(null, hooks, TimeProvider.System));
    }

    /// <summary>Makes it the one of <see cref="TransactionHooks.Current"/>, until it ends or the result is disposed.</summary>
    public IDisposable Enter() => new FlowFrame(_open, null).Entered();

    /// <summary>
    /// If the resource is from the scope of the current request, job or message, makes it the transaction of all of that until it
    /// ends. The callers of an asynchronous method do not see what the method has entered.
    /// </summary>
    public void ShareWithUnit()
    {
        if (UnitServices.Current is { } unit
            && _open.Hooks?.Scope is { } scope
            && scope.GetService(typeof(IServiceProvider)) == unit.Provider.GetService(typeof(IServiceProvider)))
        {
            new FlowFrame(_open, null).ShareWithUnit();
        }
    }

    /// <summary>Call it before each statement. Returns the whole seconds that are left, if there is a limit.</summary>
    /// <exception cref="TransactionAbortedException">It has rolled back.</exception>
    /// <exception cref="InvalidOperationException">It has committed.</exception>
    /// <exception cref="TimeoutException">Its time is up.</exception>
    public int? CheckUsable()
    {
        _open.CheckUsable();
        return _open.CheckTime();
    }

    /// <summary>
    /// Call it before a statement that may write. If that is inside a <see cref="TransactionScope"/> which is then not completed,
    /// the transaction cannot commit.
    /// </summary>
    public void NoteWrite() => _open.NoteWrite();

    /// <summary>Reports that something which had joined it has failed, so that it cannot commit.</summary>
    public void MarkFailed(Exception cause) => _open.MarkRollbackOnly(cause);

    /// <summary>Reports that the database has rolled it back, so that it takes no more statements.</summary>
    public void MarkLost(Exception cause) => _open.LossCause ??= cause;

    /// <summary>Reports, during the commit, that the database has confirmed it. A failure after that is only logged.</summary>
    public void MarkCommitted() => _open.MarkCommitted();

    /// <summary>Notes which hooks it has. The result drops those added since, and runs the <c>AfterRollback</c> ones.</summary>
    /// <param name="isSavepoint">Whether the result also forgets the failures and marks to roll back that came since.</param>
    public Func<Task> MarkHooks(bool isSavepoint) => isSavepoint ? _open.Mark() : _open.Hooks!.Mark();

    /// <summary>Runs the <c>BeforeCommit</c> hooks of an adopted transaction, and commits it.</summary>
    /// <param name="isAsync">False to use only the resource's synchronous calls.</param>
    /// <exception cref="TransactionAbortedException">It was marked to roll back.</exception>
    /// <exception cref="TransactionInDoubtException">The answer to the commit was lost.</exception>
    public async Task CommitAsync(bool isAsync)
    {
        if (!await TransactionEnd.TryCommitAsync(new FlowFrame(_open, null), isAsync).ConfigureAwait(false))
        {
            throw new TransactionAbortedException(
                "The transaction has rolled back, since SetRollbackOnly() was called in it. Check "
                + "TransactionHooks.Current.IsRollbackOnly before you commit, or begin it with [Transactional].");
        }
    }

    /// <summary>Closes an adopted transaction, and runs the hooks of its outcome. Call it once, whatever has happened.</summary>
    /// <param name="isAsync">False to use only the resource's synchronous calls.</param>
    public async Task EndAsync(bool isAsync)
    {
        await TransactionEnd.CloseAsync(_open, isAsync).ConfigureAwait(false);
        await TransactionEnd.RunHooksAsync(_open).ConfigureAwait(false);
    }

    private static Func<IServiceProvider?> ScopeFinder(Func<IServiceProvider?, IServiceProvider?> findScope)
    {
        ArgumentNullException.ThrowIfNull(findScope);
        var around = TransactionHooks.Current;
        var unit = UnitServices.Current;
        return () => findScope(unit?.Provider) ?? around?.Scope;
    }
}
