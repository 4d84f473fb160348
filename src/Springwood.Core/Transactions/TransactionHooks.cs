using System.Data.Common;

namespace Springwood;

/// <summary>Work that is tied to the end of a transaction: that of a <c>[Transactional]</c> method, or one of EF Core.</summary>
public sealed class TransactionHooks
{
    private static readonly ILogger Log = Loggers.Get("Springwood.Transactions");

    private readonly Lock _lock = new();
    private readonly HookList<Func<Task>> _beforeCommit = new();
    private readonly HookList<Func<Task>> _afterCommit = new();
    private readonly HookList<Func<bool, Task>> _afterPossibleCommit = new();
    private readonly HookList<Func<Task>> _afterRollback = new();
    private readonly HookList<Func<DbTransaction, Task>> _writes = new();
    private Func<IServiceProvider?>? _findScope;
    private volatile bool _isRollbackOnly;
    private volatile bool _hasEnded;
    private bool _isCommitting;

    internal TransactionHooks(Func<IServiceProvider?> findScope) => _findScope = findScope;

    /// <summary>The hooks of the innermost transaction of this flow, or null if it is in none.</summary>
    public static TransactionHooks? Current => TransactionFrame.Find(0, static (_, _) => true)?.Hooks;

    /// <summary>
    /// The hooks of each transaction that this flow works in, innermost first: one for each manager, and none that waits for a
    /// <c>RequiresNew</c> or <c>Suppress</c> method.
    /// </summary>
    public static IReadOnlyList<TransactionHooks> Active => TransactionFrame.FindActive();

    /// <summary>When the transaction began, by the system's clock.</summary>
    public DateTimeOffset StartedAt { get; } = DateTimeOffset.UtcNow;

    /// <summary>Whether <see cref="SetRollbackOnly"/> has been called.</summary>
    public bool IsRollbackOnly
    {
        get => _isRollbackOnly;
        internal set => _isRollbackOnly = value;
    }

    /// <summary>Whether the transaction refuses writes.</summary>
    public bool IsReadOnly { get; internal init; }

    internal bool HasEnded => _hasEnded || Foreign?.IsOpen() == false;

    internal ForeignTransaction? Foreign { get; init; }

    /// <summary>Is told of work that is to take effect with the commit.</summary>
    internal Action? OnWrite { get; set; }

    /// <summary>The service scope to which the transaction is bound, as one on a <c>DbContext</c> is.</summary>
    internal IServiceProvider? Scope
    {
        get
        {
            // The search may open an event's scope, which asks for this again.
            if (Interlocked.Exchange(ref _findScope, null) is { } find)
            {
                field = find();
            }

            return field;
        }
    }

    /// <summary>The name that was given to <c>AddTransactions</c>.</summary>
    internal string? ManagerName { get; init; }

    /// <summary>Whether the transaction has a <see cref="DbTransaction"/>, by its commit at the latest.</summary>
    internal bool HasDatabase { get; init; }

    internal bool HasBeforeCommit => _beforeCommit.HasWaiting;

    internal int CommitHookCount => _beforeCommit.Position.Count + _afterCommit.Position.Count + _writes.Position.Count
        + _afterPossibleCommit.Position.Count;

    internal bool HasAny =>
        _beforeCommit.HasWaiting || _afterCommit.HasWaiting || _afterRollback.HasWaiting || _writes.HasWaiting
        || _afterPossibleCommit.HasWaiting;

    /// <summary>
    /// Has the transaction roll back, with no exception: the method that began it returns its value. Inside a
    /// <c>Propagation.Nested</c> method, only that method's work rolls back.
    /// </summary>
    public void SetRollbackOnly()
    {
        RefuseIfForeign();
        lock (_lock)
        {
            if (_hasEnded || _isCommitting)
            {
                throw new InvalidOperationException(
                    "SetRollbackOnly() came too late: the transaction has ended or is committing. Call it in the method, or in "
                    + "a BeforeCommit hook.");
            }

            _isRollbackOnly = true;
        }
    }

    /// <summary>Runs inside the transaction, just before it commits. If the hook throws, the transaction rolls back.</summary>
    public void BeforeCommit(Func<Task> hook) => Add(_beforeCommit, hook);

    /// <inheritdoc cref="BeforeCommit(Func{Task})"/>
    public void BeforeCommit(Action hook) => Add(_beforeCommit, AsTask(hook));

    /// <summary>
    /// Runs once the transaction has committed. A failure of the hook is logged, and the other hooks still run.
    /// </summary>
    public void AfterCommit(Func<Task> hook)
    {
        Add(_afterCommit, hook);
        OnWrite?.Invoke();
    }

    /// <inheritdoc cref="AfterCommit(Func{Task})"/>
    public void AfterCommit(Action hook) => AfterCommit(AsTask(hook));

    /// <summary>
    /// Runs once the transaction has committed or may have, before any <c>AfterCommit</c> hook, as a cache needs. The hook is
    /// given false if the commit is in doubt. Its failure is logged.
    /// </summary>
    public void AfterPossibleCommit(Func<bool, Task> hook) => Add(_afterPossibleCommit, hook);

    /// <summary>
    /// Runs once the transaction has rolled back. A failure of the hook is logged, and the other hooks still run.
    /// </summary>
    public void AfterRollback(Func<Task> hook) => Add(_afterRollback, hook);

    /// <inheritdoc cref="AfterRollback(Func{Task})"/>
    public void AfterRollback(Action hook) => Add(_afterRollback, AsTask(hook));

    /// <summary>Holds the commit until a task has ended. A foreign commit cannot be held, and that is no error.</summary>
    internal void HoldCommitUntil(Task work)
    {
        if (Foreign is null)
        {
            Add<Func<Task>>(_beforeCommit, () => Task.WhenAny(work));
        }
    }

    /// <summary>
    /// Runs in the transaction as the last thing before its commit, after the hooks and the last save, and must send a statement.
    /// A savepoint shares this object with its transaction, and its rollback drops what was added since it was set. When EF Core
    /// retries a plain <c>SaveChanges</c>, the write runs again, in the new transaction.
    /// </summary>
    internal void WriteAtCommit(Func<DbTransaction, Task> write)
    {
        if (IsReadOnly)
        {
            throw new InvalidOperationException(
                "An event cannot be stored in a read-only transaction. Take ReadOnly off the method that began it, or publish "
                + "from one with Propagation.RequiresNew.");
        }

        lock (_lock)
        {
            if (_isCommitting && !_hasEnded)
            {
                throw new InvalidOperationException(
                    "An event cannot be stored in a transaction that is already committing. Publish it earlier: in the method, "
                    + "a BeforeCommit hook or a SavingChanges interceptor.");
            }

            Add(_writes, write);
        }

        OnWrite?.Invoke();
    }

    /// <summary>Runs them, with those that they add, until one has the transaction roll back.</summary>
    internal async Task RunBeforeCommitAsync()
    {
        while (!_isRollbackOnly && Take(_beforeCommit) is { } hook)
        {
            await hook().ConfigureAwait(false);
        }
    }

    /// <summary>Returns whether there was a write.</summary>
    internal async Task<bool> RunWritesAsync(DbTransaction transaction)
    {
        bool hasWritten = false;
        while (Take(_writes) is { } write)
        {
            await write(transaction).ConfigureAwait(false);
            hasWritten = true;
        }

        return hasWritten;
    }

    /// <summary>Passes the point after which nothing can be written or called off. Returns false if it is to roll back.</summary>
    internal bool TryStartCommit()
    {
        lock (_lock)
        {
            return _isCommitting = !_isRollbackOnly;
        }
    }

    /// <summary>
    /// Notes which hooks there are. The result drops those added since, and runs the <c>AfterRollback</c> ones among them.
    /// </summary>
    internal Func<Task> Mark()
    {
        lock (_lock)
        {
            var beforeCommit = _beforeCommit.Position;
            var afterCommit = _afterCommit.Position;
            var afterPossibleCommit = _afterPossibleCommit.Position;
            var afterRollback = _afterRollback.Position;
            var writes = _writes.Position;
            return () =>
            {
                List<Func<Task>> due;
                lock (_lock)
                {
                    if (_hasEnded)
                    {
                        return Task.CompletedTask;
                    }

                    _isCommitting = false;
                    _beforeCommit.Rewind(beforeCommit);
                    _afterCommit.Rewind(afterCommit);
                    _afterPossibleCommit.Rewind(afterPossibleCommit);
                    _writes.Rewind(writes);
                    due = _afterRollback.Rewind(afterRollback);
                }

                return RunAllAsync(due, committed: false);
            };
        }
    }

    internal void End()
    {
        lock (_lock)
        {
            _hasEnded = true;
        }
    }

    internal Task RunAfterAsync(bool committed)
    {
        List<Func<Task>> due;
        lock (_lock)
        {
            due = (committed ? _afterCommit : _afterRollback).Rewind(default);
            if (committed && _afterPossibleCommit.HasWaiting)
            {
                due.InsertRange(0, TakeAfterPossibleCommit(isConfirmed: true));
            }
        }

        return RunAllAsync(due, committed);
    }

    internal Task RunInDoubtAsync() => RunAllAsync(TakeAfterPossibleCommit(isConfirmed: false), committed: true);

    private List<Func<Task>> TakeAfterPossibleCommit(bool isConfirmed)
    {
        lock (_lock)
        {
            return _afterPossibleCommit.Rewind(default).ConvertAll<Func<Task>>(hook => () => hook(isConfirmed));
        }
    }

    private static async Task RunAllAsync(List<Func<Task>> hooks, bool committed)
    {
        foreach (var hook in hooks)
        {
            try
            {
                await hook().ConfigureAwait(false);
            }
            catch (Exception exception)
            {
                Log.Error(
                    exception,
                    $"A hook failed after the transaction had {(committed ? "committed" : "rolled back"):@outcome}");
            }
        }
    }

    private static Func<Task> AsTask(Action hook)
    {
        ArgumentNullException.ThrowIfNull(hook);
        return () =>
        {
            hook();
            return Task.CompletedTask;
        };
    }

    private void RefuseIfForeign()
    {
        if (Foreign is not null)
        {
            throw new InvalidOperationException(Foreign.Refusal);
        }
    }

    private void Add<T>(HookList<T> hooks, T hook)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(hook);
        RefuseIfForeign();
        lock (_lock)
        {
            if (_hasEnded)
            {
                throw new InvalidOperationException(
                    "The transaction has ended, so this hook would never run. Await the work that adds it before the method "
                    + "that began the transaction ends.");
            }

            hooks.Add(hook);
        }
    }

    private T? Take<T>(HookList<T> hooks)
        where T : class
    {
        lock (_lock)
        {
            return hooks.Take();
        }
    }
}
