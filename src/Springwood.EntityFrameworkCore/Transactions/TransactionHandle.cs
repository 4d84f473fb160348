using System.Data.Common;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;

namespace Springwood.EntityFrameworkCore;

/// <summary>What the holder of a <see cref="TransactionHandle"/> may do to its transaction.</summary>
internal enum HandleRole
{
    /// <summary>It commits it and rolls it back.</summary>
    Owner,

    /// <summary>It has joined. Unless it commits, the owner cannot.</summary>
    Member,

    /// <summary>It has asked for <c>CurrentTransaction</c>, and owes nothing.</summary>
    Onlooker,
}

/// <summary>A transaction as the code that uses EF Core's own API holds it.</summary>
internal sealed class TransactionHandle(ContextTransaction transaction, ContextState holder, HandleRole role)
    : IDbContextTransaction, IInfrastructure<DbTransaction>
{
    private readonly IDbContextTransaction _begun = transaction.Begun!;
    private bool _isDone;
    private bool _hasCommitted;

    public ContextState Holder => holder;

    public HandleRole Role { get; set; } = role;

    public bool HasCommitFailed { get; private set; }

    public Guid TransactionId => _begun.TransactionId;

    public bool SupportsSavepoints => _begun.SupportsSavepoints;

    DbTransaction IInfrastructure<DbTransaction>.Instance
    {
        get
        {
            transaction.MayMissDeadlock = true;
            return _begun.GetDbTransaction();
        }
    }

    public void Commit() => CommitAsync(isAsync: false, default).GetAwaiter().GetResult();

    public Task CommitAsync(CancellationToken cancellationToken = default) => CommitAsync(isAsync: true, cancellationToken);

    public void Rollback() => RollbackAsync(isAsync: false).GetAwaiter().GetResult();

    public Task RollbackAsync(CancellationToken cancellationToken = default) => RollbackAsync(isAsync: true);

    public void Dispose() => DisposeAsync(isAsync: false).GetAwaiter().GetResult();

    public ValueTask DisposeAsync() => new(DisposeAsync(isAsync: true));

    public void CreateSavepoint(string name)
    {
        _begun.CreateSavepoint(name);
        transaction.Savepoints[name] = transaction.Hold.MarkHooks(isSavepoint: true);
    }

    public async Task CreateSavepointAsync(string name, CancellationToken cancellationToken = default)
    {
        await _begun.CreateSavepointAsync(name, cancellationToken).ConfigureAwait(false);
        transaction.Savepoints[name] = transaction.Hold.MarkHooks(isSavepoint: true);
    }

    public void RollbackToSavepoint(string name)
    {
        _begun.RollbackToSavepoint(name);
        DropHooksAsync(name).GetAwaiter().GetResult();
    }

    public async Task RollbackToSavepointAsync(string name, CancellationToken cancellationToken = default)
    {
        await _begun.RollbackToSavepointAsync(name, cancellationToken).ConfigureAwait(false);
        await DropHooksAsync(name).ConfigureAwait(false);
    }

    public void ReleaseSavepoint(string name) => _begun.ReleaseSavepoint(name);

    public Task ReleaseSavepointAsync(string name, CancellationToken cancellationToken = default) =>
        _begun.ReleaseSavepointAsync(name, cancellationToken);

    private Task DropHooksAsync(string savepoint) =>
        transaction.Savepoints.GetValueOrDefault(savepoint)?.Invoke() ?? Task.CompletedTask;

    // The token is not passed on: a COMMIT that is cut short leaves the outcome in doubt.
    private async Task CommitAsync(bool isAsync, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_isDone || (Role == HandleRole.Owner && transaction.Hold.HasEnded))
        {
            throw Completed();
        }

        Finish();
        if (Role != HandleRole.Owner)
        {
            transaction.CheckUsable();
            _hasCommitted = true;
            return;
        }

        try
        {
            await transaction.Hold.CommitAsync(isAsync).ConfigureAwait(false);
            _hasCommitted = true;
        }
        finally
        {
            HasCommitFailed = !_hasCommitted;
            await ((ExternalTransaction)transaction).EndAsync(isAsync).ConfigureAwait(false);
        }
    }

    // A commit that failed has rolled back already, and the usual catch block then asks for that again.
    private async Task RollbackAsync(bool isAsync)
    {
        if (_hasCommitted)
        {
            throw Completed();
        }

        if (_isDone)
        {
            return;
        }

        Finish();
        if (Role != HandleRole.Owner)
        {
            transaction.Hold.MarkFailed(new InvalidOperationException(
                $"A BeginTransaction of {holder.Context.GetType().Name} had joined the transaction, and was rolled back or "
                + "disposed without a commit. To undo only a part, use a savepoint or Propagation.Nested."));
            return;
        }

        try
        {
            if (isAsync)
            {
                await _begun.RollbackAsync().ConfigureAwait(false);
            }
            else
            {
                _begun.Rollback();
            }
        }
        finally
        {
            await ((ExternalTransaction)transaction).EndAsync(isAsync).ConfigureAwait(false);
        }
    }

    private Task DisposeAsync(bool isAsync)
    {
        if (_isDone || Role == HandleRole.Onlooker)
        {
            return Task.CompletedTask;
        }

        if (Role == HandleRole.Member)
        {
            return RollbackAsync(isAsync);
        }

        Finish();
        return ((ExternalTransaction)transaction).EndAsync(isAsync);
    }

    private void Finish()
    {
        _isDone = true;
        transaction.Handles.Remove(this);
    }

    private InvalidOperationException Completed() =>
        new($"This transaction of {holder.Context.GetType().Name} has completed, and can no longer be used. Begin another.");
}
