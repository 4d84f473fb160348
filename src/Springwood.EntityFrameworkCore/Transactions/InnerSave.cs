using Microsoft.EntityFrameworkCore.Storage;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// A save in a transaction that goes on after it. If it fails, the hooks of its interceptors go with its changes.
/// </summary>
internal sealed class InnerSave : SaveCall
{
    private const string Savepoint = "springwood_save";

    private readonly Func<Task> _dropHooks;
    private readonly int _writesBefore;
    private readonly int _hooksBefore;
    private Effects? _effects;
    private bool _leavesChanges;

    public InnerSave(ContextState state, ContextTransaction transaction)
        : base(state, transaction)
    {
        transaction.CheckUsable();
        transaction.RefuseOtherDatabase(state);
        _dropHooks = transaction.Hold.MarkHooks(isSavepoint: false);
        _writesBefore = transaction.Writes;
        _hooksBefore = transaction.Hold.HookCount;
    }

    /// <summary>Is first read when the interceptors have ended.</summary>
    private Effects OfInterceptors => _effects ??=
        new(Transaction.Writes != _writesBefore, Transaction.Hold.HookCount != _hooksBefore, Events?.KeepTaken() is true);

    public override Task GetReadyAsync(bool isAsync)
    {
        _effects = OfInterceptors;
        if (Transaction.Hold.IsReadOnly && State.Context.ChangeTracker.HasChanges())
        {
            Transaction.RefuseWrite(State.Context);
        }

        // With Never, EF Core writes without its execution strategy, and so without us.
        State.WaitingSave = State.Context.Database.AutoTransactionBehavior == AutoTransactionBehavior.Never ? null : this;
        if (State.WaitingSave is null)
        {
            ReturnEventsAtRollback();
        }

        return Task.CompletedTask;
    }

    public override async Task<int> WriteAsync(
        Func<Task<int>> write, Func<Func<Task<int>>, Task<int>> retrying, bool isAsync, CancellationToken cancellation)
    {
        var repeated = Transaction.FailedSaves.FindAll(failed => failed.IsRepeatedBy(State.Context));
        int written;
        try
        {
            written = await WriteChangesAsync(write, retrying, isAsync, cancellation).ConfigureAwait(false);
        }
        catch (Exception failure)
        {
            Transaction.NoteFailure(failure);
            await FailAsync(isAsync).ConfigureAwait(false);
            throw;
        }

        foreach (var failed in repeated)
        {
            Transaction.FailedSaves.Remove(failed);
            Transaction.AfterRollback(() => Transaction.FailedSaves.Add(failed));
        }

        _leavesChanges = OfInterceptors.TookEvents && State.Context.ChangeTracker.HasChanges();
        ReturnEventsAtRollback();
        return written;
    }

    public override async Task FailAsync(bool isAsync)
    {
        // What an interceptor has written stays in the transaction, and its hooks cannot be told from the others.
        if (!OfInterceptors.Wrote)
        {
            await _dropHooks().ConfigureAwait(false);
        }

        if (OfInterceptors is { Wrote: false, AddedHooks: true, TookEvents: true })
        {
            UndoEvents(Events!);
            return;
        }

        if (OfInterceptors is { Wrote: true, AddedHooks: true })
        {
            var failed = new FailedSave(State.Context);
            Transaction.FailedSaves.Add(failed);
            Transaction.AfterRollback(() => Transaction.FailedSaves.RemoveAll(each => each == failed));
        }

        _leavesChanges = true;
        ReturnEventsAtRollback();
    }

    private static Task Step(bool isAsync, Func<string, CancellationToken, Task> asynchronous, Action<string> synchronous)
    {
        if (isAsync)
        {
            return asynchronous(Savepoint, default);
        }

        synchronous(Savepoint);
        return Task.CompletedTask;
    }

    private void ReturnEventsAtRollback()
    {
        // In EF Core's own transaction, handlers that have done nothing in it are not run again, as without us.
        // A rollback does not restore what a context from a factory tracks either.
        bool isOfEfCore = Transaction is ExternalTransaction { IsOfSave: false } || Transaction.Owner != State;
        if (!OfInterceptors.TookEvents || (isOfEfCore && !OfInterceptors.Wrote && !OfInterceptors.AddedHooks))
        {
            return;
        }

        var returns = Transaction.EventReturns;
        int earlier = returns.Count;
        returns.Push(isOfEfCore ? ReturnAfterEfCoresRollback : Events!.ReturnToDetached);
        Transaction.AfterRollback(() =>
        {
            while (returns.Count > earlier)
            {
                returns.Pop()();
            }
        });
    }

    private void ReturnAfterEfCoresRollback()
    {
        try
        {
            if (_leavesChanges && State.Context.ChangeTracker.HasChanges())
            {
                UndoEvents(Events!);
                return;
            }

            Events!.ReturnToDetached();
            Events.ReturnOnceAdded();
            State.Watching.Add(Events);
        }
        catch (ObjectDisposedException)
        {
            // The context has been disposed, so it saves no more.
        }
    }

    private async Task<int> WriteChangesAsync(
        Func<Task<int>> write, Func<Func<Task<int>>, Task<int>> retrying, bool isAsync, CancellationToken cancellation)
    {
        // The strategy is what refuses a BeginTransaction that it could not retry.
        if (Transaction.Host == State && Transaction is not ExternalTransaction { IsOfSave: true })
        {
            return await retrying(write).ConfigureAwait(false);
        }

        await Transaction.EnsureBegunAsync(isAsync, cancellation).ConfigureAwait(false);
        return await (Transaction.Host == State ? write() : WriteInSavepointAsync(write, isAsync)).ConfigureAwait(false);
    }

    private async Task<int> WriteInSavepointAsync(Func<Task<int>> write, bool isAsync)
    {
        if (Transaction.Begun is not { SupportsSavepoints: true } begun || !State.Context.ChangeTracker.HasChanges())
        {
            return await WriteRoutedAsync(write).ConfigureAwait(false);
        }

        await Step(isAsync, begun.CreateSavepointAsync, begun.CreateSavepoint).ConfigureAwait(false);
        int written;
        try
        {
            written = await WriteRoutedAsync(write).ConfigureAwait(false);
        }
        catch
        {
            await RollBackAsync(begun, isAsync).ConfigureAwait(false);
            throw;
        }

        await Step(isAsync, begun.ReleaseSavepointAsync, begun.ReleaseSavepoint).ConfigureAwait(false);
        return written;
    }

    private async Task RollBackAsync(IDbContextTransaction begun, bool isAsync)
    {
        try
        {
            await Step(isAsync, begun.RollbackToSavepointAsync, begun.RollbackToSavepoint).ConfigureAwait(false);
        }
        catch (Exception failure)
        {
            Transaction.Hold.MarkLost(failure);
        }
    }

    private sealed record Effects(bool Wrote, bool AddedHooks, bool TookEvents);
}
