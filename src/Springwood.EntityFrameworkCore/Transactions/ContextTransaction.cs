using System.Data.Common;
using System.Transactions;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using IsolationLevel = System.Data.IsolationLevel;

namespace Springwood.EntityFrameworkCore;

/// <summary>A transaction of a context. Other contexts work in it by sending their commands over its connection.</summary>
/// <param name="owner">The context whose transaction it is.</param>
/// <param name="host">The context whose connection carries it: the owner, unless that one has a transaction that waits.</param>
internal abstract class ContextTransaction(ContextState owner, ContextState host) : ManagedTransaction
{
    private const string MySqlDeadlock = "40001";
    private const string MySqlNoSuchSavepoint = "42000";

    public ContextState Owner => owner;

    public ContextState Host => host;

    /// <summary>EF Core's own transaction, once it has begun.</summary>
    public IDbContextTransaction? Begun { get; protected set; }

    // A provider that is not relational has none.
    public DbTransaction? Driver => (Begun as IInfrastructure<DbTransaction>)?.Instance;

    public TransactionControl Hold => Control;

    /// <summary>Whether it is only a second connection, for work outside the transaction that waits.</summary>
    public bool IsSuspension { get; init; }

    /// <summary>How many statements that may write have been sent in it.</summary>
    public int Writes { get; set; }

    /// <summary>What <c>BeginTransaction</c> has returned for it, until each is committed, rolled back or disposed.</summary>
    public List<TransactionHandle> Handles { get; } = [];

    /// <summary>For each savepoint that was set through a handle, what drops the hooks that came after it.</summary>
    public Dictionary<string, Func<Task>> Savepoints => field ??= [];

    /// <summary>
    /// Whether a deadlock could have passed unseen: in a statement of other code, or while the rows of a locking query were read.
    /// </summary>
    public bool MayMissDeadlock { get; set; }

    public bool IsOnMySql => Driver?.GetType().Name == "MySqlTransaction";

    /// <summary>Each keeps it from committing.</summary>
    public List<FailedSave> FailedSaves { get; } = [];

    /// <summary>
    /// For each save that took events off its entities, what a rollback does about those. The latest is on top.
    /// </summary>
    public Stack<Action> EventReturns => field ??= [];

    public bool IsCommitted { get; private set; }

    protected override DbTransaction? DriverTransaction => Driver;

    protected override bool ChecksStatements => true;

    protected override bool HasPending => MaySave && Worker.Context.ChangeTracker.HasChanges();

    // From inside the interceptors of a save, that save writes the changes.
    protected virtual bool MaySave => Worker.SavingIn != this;

    /// <summary>
    /// The context of the method that is at work, which may have joined the transaction of a factory's context.
    /// </summary>
    private ContextState Worker => DbContextTransactionManager.ManagerInFlow(this)?.State ?? owner;

    /// <summary>Begins it in the database, if that has been put off.</summary>
    public virtual Task EnsureBegunAsync(bool isAsync, CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>Throws if a statement would not be in it, and else returns the seconds left.</summary>
    public int? CheckUsable()
    {
        // EF Core opens a broken connection again, and forgets its transaction.
        if (Begun is not null && !Hold.HasEnded && host.Connection is { } connection && connection.CurrentTransaction != Begun)
        {
            Hold.MarkLost(new InvalidOperationException("The context's connection has been closed."));
        }

        return Hold.CheckUsable();
    }

    /// <summary>Whether a context's commands can be sent over this connection.</summary>
    public bool Serves(ContextState state) => state == owner || state.HasDatabaseOf(owner);

    public void RefuseOtherDatabase(ContextState state)
    {
        if (!Serves(state))
        {
            throw new InvalidOperationException(
                $"This {state.Context.GetType().Name} has another connection string than the one in the open transaction, so its "
                + "writes would not roll back with that. Write from a method with Propagation.Suppress, or give the scope's own "
                + "context this database.");
        }
    }

    /// <summary>MySQL rolls back all of a deadlock's victim, and would commit each later statement by itself.</summary>
    public void NoteFailure(Exception failure)
    {
        if ((failure as DbException ?? failure.InnerException) is DbException { SqlState: MySqlDeadlock } deadlock
            && deadlock.GetType().Name == "MySqlException"
            && Begun is not null)
        {
            Hold.MarkLost(deadlock);
        }
    }

    /// <summary>Asks MySQL whether the transaction is there. Outside one, a savepoint ends with its statement.</summary>
    public async Task CheckWithServerAsync(bool isAsync)
    {
        if (!MayMissDeadlock || !IsOnMySql || Driver!.Connection is not { } connection)
        {
            return;
        }

        using var probe = connection.CreateCommand();
        probe.Transaction = Driver;
        probe.CommandText = "SAVEPOINT springwood_probe; RELEASE SAVEPOINT springwood_probe";
        try
        {
            _ = isAsync ? await probe.ExecuteNonQueryAsync().ConfigureAwait(false) : probe.ExecuteNonQuery();
        }
        catch (DbException missing) when (missing.SqlState == MySqlNoSuchSavepoint)
        {
            Hold.MarkLost(missing);
            Hold.CheckUsable();
        }
    }

    /// <summary>Runs after its rollback, or that to a savepoint which was set before now.</summary>
    public void AfterRollback(Action undo)
    {
        if (!Hold.HasEnded)
        {
            using var entered = Hold.Enter();
            TransactionHooks.Current!.AfterRollback(undo);
        }
    }

    public void NoteCommitted()
    {
        IsCommitted = true;
        Hold.MarkCommitted();
    }

    public void RefuseWrite(DbContext context)
    {
        if (Hold.IsReadOnly)
        {
            throw new InvalidOperationException(
                $"{context.GetType().Name} was changed in a read-only transaction. Take ReadOnly off the method that began it, "
                + "or write from one with Propagation.RequiresNew.");
        }
    }

    protected override void SavePending()
    {
        if (MaySave)
        {
            Worker.Context.SaveChanges();
        }
    }

    protected override Task SavePendingAsync() => MaySave ? Worker.Context.SaveChangesAsync() : Task.CompletedTask;

    protected override Action PrepareSavepoint()
    {
        if (InMemoryProvider.Serves(host.Context))
        {
            throw InMemoryProvider.NoSavepoints(host.Context);
        }

        EnsureBegunAsync(isAsync: false, default).GetAwaiter().GetResult();
        return new TrackerSnapshot(Worker.Context).Restore;
    }

    protected override void Commit()
    {
        RefuseUnfinishedWork();
        Begun?.Commit();
        IsCommitted = true;
    }

    protected override async Task CommitAsync()
    {
        RefuseUnfinishedWork();
        await (Begun?.CommitAsync() ?? Task.CompletedTask).ConfigureAwait(false);
        IsCommitted = true;
    }

    protected override void Close() => CloseAsync(isAsync: false).GetAwaiter().GetResult();

    protected override Task CloseAsync() => CloseAsync(isAsync: true);

    protected abstract Task CloseAsync(bool isAsync);

    protected async Task BeginAsync(IsolationLevel isolation, bool isAsync, CancellationToken cancellation)
    {
        // Npgsql uses one object for all of a connection's transactions, so this one could be taken for the borrowed one.
        if (host.Borrowed is { IsOpen: false })
        {
            host.Borrowed = null;
        }

        // Not through the context's facade, where it would join.
        if (host.Connection is { } connection)
        {
            Begun = isAsync
                ? await connection.BeginTransactionAsync(isolation, cancellation).ConfigureAwait(false)
                : connection.BeginTransaction(isolation);
            return;
        }

        var database = host.Context.Database;
        try
        {
            Begun = isAsync
                ? await database.BeginTransactionAsync(cancellation).ConfigureAwait(false)
                : database.BeginTransaction();
        }
        catch (InvalidOperationException refusal) when (InMemoryProvider.HasRefused(host.Context, refusal))
        {
            throw InMemoryProvider.NoTransactions(host.Context, refusal);
        }
    }

    /// <summary>Rolls back, unless it has committed.</summary>
    protected async Task DisposeBegunAsync(bool isAsync)
    {
        var begun = Begun;
        Begun = null;
        try
        {
            if (isAsync && begun is not null)
            {
                await begun.DisposeAsync().ConfigureAwait(false);
            }
            else
            {
                begun?.Dispose();
            }
        }
        catch when (host.Connection is { } connection && connection.CurrentTransaction == begun)
        {
            // The connection is busy with work that was left running. The context's later saves must not end up in this.
            connection.UseTransaction(null);
            connection.Close();
            throw;
        }
    }

    private void RefuseUnfinishedWork()
    {
        if (Handles.Count > 0)
        {
            throw new TransactionAbortedException(
                $"The transaction of {owner.Context.GetType().Name} has rolled back: a BeginTransaction had joined it, and was "
                + "never committed. Commit what that call returns.");
        }

        if (FailedSaves.Count > 0)
        {
            throw new TransactionAbortedException(
                $"The transaction of {owner.Context.GetType().Name} has rolled back: a SaveChanges failed after its interceptors "
                + "had written rows and published events, which would have committed without its changes. Save the same entities "
                + "again, or save in a method with Propagation.Nested, whose failure undoes all of that.");
        }
    }
}
