using System.Data.Common;
using System.Transactions;
using Microsoft.EntityFrameworkCore.Storage;
using IsolationLevel = System.Data.IsolationLevel;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// What <c>Database.BeginTransaction</c> and its kin call. Inside a method's transaction it joins that. Outside it begins one
/// that has hooks, and that methods join.
/// </summary>
internal sealed class JoiningTransactionManager(IRelationalConnection connection)
    : IRelationalTransactionManager, ITransactionEnlistmentManager, IDisposable, IAsyncDisposable
{
    private ContextState? _state;
    private TransactionHandle? _latest;

    public IDbContextTransaction? CurrentTransaction
    {
        get
        {
            if (State.Find() is not { } found || !found.Serves(State))
            {
                return connection.CurrentTransaction;
            }

            if (found.Begun is null)
            {
                return null;
            }

            return found.Handles.FindLast(each => each.Holder == State)
                ?? new TransactionHandle(found, State, HandleRole.Onlooker);
        }
    }

    public Transaction? EnlistedTransaction => (connection as ITransactionEnlistmentManager)?.EnlistedTransaction;

    public Transaction? CurrentAmbientTransaction => (connection as ITransactionEnlistmentManager)?.CurrentAmbientTransaction;

    private ContextState State => _state ??= ContextState.Of(connection.Context);

    /// <summary>Null where EF Core is to answer. The usual catch block rolls back after a commit that has failed.</summary>
    private TransactionHandle? Handle => CurrentTransaction switch
    {
        TransactionHandle handle => handle,
        null when _latest is { HasCommitFailed: true } => _latest,
        _ => null,
    };

    public IDbContextTransaction BeginTransaction() => BeginTransaction(IsolationLevel.Unspecified);

    public IDbContextTransaction BeginTransaction(IsolationLevel isolationLevel) =>
        Begin(isolationLevel, isAsync: false, default).GetAwaiter().GetResult();

    public Task<IDbContextTransaction> BeginTransactionAsync(CancellationToken cancellationToken = default) =>
        Begin(IsolationLevel.Unspecified, isAsync: true, cancellationToken);

    public Task<IDbContextTransaction> BeginTransactionAsync(
        IsolationLevel isolationLevel, CancellationToken cancellationToken = default) =>
        Begin(isolationLevel, isAsync: true, cancellationToken);

    public void CommitTransaction()
    {
        Action commit = Handle is { } handle ? handle.Commit : connection.CommitTransaction;
        commit();
    }

    public Task CommitTransactionAsync(CancellationToken cancellationToken = default) =>
        Handle?.CommitAsync(cancellationToken) ?? connection.CommitTransactionAsync(cancellationToken);

    public void RollbackTransaction()
    {
        Action rollBack = Handle is { } handle ? handle.Rollback : connection.RollbackTransaction;
        rollBack();
    }

    public Task RollbackTransactionAsync(CancellationToken cancellationToken = default) =>
        Handle?.RollbackAsync(cancellationToken) ?? connection.RollbackTransactionAsync(cancellationToken);

    public IDbContextTransaction? UseTransaction(DbTransaction? transaction) =>
        connection.UseTransaction(Borrow(transaction));

    public IDbContextTransaction? UseTransaction(DbTransaction? transaction, Guid transactionId) =>
        connection.UseTransaction(Borrow(transaction), transactionId);

    public Task<IDbContextTransaction?> UseTransactionAsync(
        DbTransaction? transaction, CancellationToken cancellationToken = default) =>
        connection.UseTransactionAsync(Borrow(transaction), cancellationToken);

    public Task<IDbContextTransaction?> UseTransactionAsync(
        DbTransaction? transaction, Guid transactionId, CancellationToken cancellationToken = default) =>
        connection.UseTransactionAsync(Borrow(transaction), transactionId, cancellationToken);

    public void EnlistTransaction(Transaction? transaction) =>
        ((ITransactionEnlistmentManager)connection).EnlistTransaction(transaction);

    public void ResetState()
    {
        Dispose();
        connection.ResetState();
    }

    public async Task ResetStateAsync(CancellationToken cancellationToken = default)
    {
        await DisposeAsync().ConfigureAwait(false);
        await connection.ResetStateAsync(cancellationToken).ConfigureAwait(false);
    }

    public void Dispose() => EndAllAsync(isAsync: false).GetAwaiter().GetResult();

    public ValueTask DisposeAsync() => new(EndAllAsync(isAsync: true));

    private static void CheckIsolation(ContextTransaction open, IsolationLevel wanted)
    {
        // A driver that does not know its server's default has at least the usual one.
        var level = open.Driver!.IsolationLevel;
        level = level == IsolationLevel.Unspecified ? IsolationLevel.ReadCommitted : level;
        bool isEnough = wanted == level || (wanted < level && wanted != IsolationLevel.Serializable);
        if (wanted != IsolationLevel.Unspecified && !isEnough)
        {
            throw new InvalidOperationException(
                $"BeginTransaction needs the isolation {wanted}, but the open transaction has {level}. Give the [Transactional] "
                + "method that isolation, or call this from one with Propagation.Suppress.");
        }
    }

    private DbTransaction? Borrow(DbTransaction? transaction)
    {
        // EF Core ignores the transaction that it has already, which may be its own.
        if (transaction is not null && transaction != connection.CurrentTransaction?.GetDbTransaction())
        {
            State.Borrowed = new BorrowedTransaction(State, transaction);
            State.Borrowed.Enter();
        }

        return transaction;
    }

    // Not an asynchronous method, so that the caller's flow is in the transaction afterwards.
    private Task<IDbContextTransaction> Begin(IsolationLevel isolation, bool isAsync, CancellationToken cancellation)
    {
        var found = State.Find();
        if (found is { IsSuspension: false } && found.Serves(State))
        {
            return JoinAsync(found, isolation, isAsync, cancellation);
        }

        var own = new ExternalTransaction(State, found is { IsSuspension: true } ? found : null) { Isolation = isolation };
        own.Hold.Enter();
        return StartAsync(own, isAsync, cancellation);
    }

    private async Task<IDbContextTransaction> StartAsync(ExternalTransaction own, bool isAsync, CancellationToken cancellation)
    {
        try
        {
            await own.EnsureBegunAsync(isAsync, cancellation).ConfigureAwait(false);
            own.Hold.ShareWithUnit();
            return Hand(own, HandleRole.Owner);
        }
        catch
        {
            await own.EndAsync(isAsync).ConfigureAwait(false);
            throw;
        }
    }

    private async Task<IDbContextTransaction> JoinAsync(
        ContextTransaction open, IsolationLevel isolation, bool isAsync, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        open.CheckUsable();
        if (open is ExternalTransaction { Begun: null } save)
        {
            save.Isolation = isolation;
            await save.EnsureBegunAsync(isAsync, cancellation).ConfigureAwait(false);
        }
        else
        {
            CheckIsolation(open, isolation);
        }

        return Hand(open, HandleRole.Member);
    }

    private TransactionHandle Hand(ContextTransaction transaction, HandleRole role)
    {
        _latest = new TransactionHandle(transaction, State, role);
        transaction.Handles.Add(_latest);
        return _latest;
    }

    // A transaction that is still open when its context goes has rolled back.
    private async Task EndAllAsync(bool isAsync)
    {
        _latest = null;
        _state?.Borrowed = null;
        while (_state?.External is { } open)
        {
            await open.EndAsync(isAsync).ConfigureAwait(false);
        }
    }
}
