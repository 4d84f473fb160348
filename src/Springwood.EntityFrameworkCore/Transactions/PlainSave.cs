using System.Runtime.ExceptionServices;
using System.Transactions;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// A save outside any transaction, which is one by itself. Unless its interceptors have added a hook or written something,
/// EF Core goes on as it does without us.
/// </summary>
internal sealed class PlainSave(ContextState state, ExternalTransaction transaction) : SaveCall(state, transaction)
{
    private AutoTransactionBehavior? _behavior;
    private ExceptionDispatchInfo? _doubt;

    private ExternalTransaction Own => (ExternalTransaction)Transaction;

    public override Task GetReadyAsync(bool isAsync)
    {
        if (Own.Begun is null && !Own.Hold.HasDependents)
        {
            return Own.EndAsync(isAsync);
        }

        // EF Core does this next, where nobody would hear of a failure.
        var context = State.Context;
        if (context.ChangeTracker.AutoDetectChangesEnabled)
        {
            context.ChangeTracker.DetectChanges();
        }

        // With Never, it would write without its execution strategy, and so without us.
        _behavior = context.Database.AutoTransactionBehavior;
        context.Database.AutoTransactionBehavior = AutoTransactionBehavior.WhenNeeded;
        State.WaitingSave = this;
        return Task.CompletedTask;
    }

    public override async Task<int> WriteAsync(
        Func<Task<int>> write, Func<Func<Task<int>>, Task<int>> retrying, bool isAsync, CancellationToken cancellation)
    {
        var database = State.Context.Database;
        database.AutoTransactionBehavior = _behavior ?? database.AutoTransactionBehavior;
        try
        {
            // An interceptor has called BeginTransaction and means to commit after the write, so the transaction is its own now.
            if (Own.Handles is [var first, ..])
            {
                int count = await WriteOnceAsync(write).ConfigureAwait(false);
                first.Role = HandleRole.Owner;
                return count;
            }

            // What an interceptor has written could not be written again.
            int written = Own.Begun is null
                ? await retrying(() => AttemptAsync(write, isAsync, cancellation)).ConfigureAwait(false)
                : await WriteAndCommitAsync(write, isAsync).ConfigureAwait(false);
            _doubt?.Throw();
            await Own.EndAsync(isAsync).ConfigureAwait(false);
            return written;
        }
        catch
        {
            await FailAsync(isAsync).ConfigureAwait(false);
            throw;
        }
    }

    public override async Task FailAsync(bool isAsync)
    {
        bool losesWork = !Own.Hold.HasEnded && !Own.IsCommitted && (Own.Begun is not null || Own.Hold.HasDependents);
        var taken = losesWork && Events?.KeepTaken() is true ? Events : null;
        await Own.EndAsync(isAsync).ConfigureAwait(false);
        if (taken is not null)
        {
            UndoEvents(taken);
        }
    }

    private async Task<int> AttemptAsync(Func<Task<int>> write, bool isAsync, CancellationToken cancellation)
    {
        var rewind = Own.Hold.MarkHooks(isSavepoint: true);
        try
        {
            await Own.EnsureBegunAsync(isAsync, cancellation).ConfigureAwait(false);
            return await WriteAndCommitAsync(write, isAsync).ConfigureAwait(false);
        }
        catch (TransactionInDoubtException doubt)
        {
            // Kept from the strategy, which must not try again.
            _doubt = ExceptionDispatchInfo.Capture(doubt);
            return 0;
        }
        catch
        {
            await Own.UndoAsync(isAsync).ConfigureAwait(false);
            await rewind().ConfigureAwait(false);
            throw;
        }
    }

    private async Task<int> WriteAndCommitAsync(Func<Task<int>> write, bool isAsync)
    {
        int written = await WriteOnceAsync(write).ConfigureAwait(false);
        Own.HasUnacceptedChanges = State.Context.ChangeTracker.HasChanges();
        await Own.Hold.CommitAsync(isAsync).ConfigureAwait(false);
        return written;
    }

    private Task<int> WriteOnceAsync(Func<Task<int>> write) => Own.Host == State ? write() : WriteRoutedAsync(write);
}
