using Microsoft.EntityFrameworkCore.Storage;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// One <c>SaveChanges</c>, in two steps: the application's interceptors run in its transaction, and then its changes are written.
/// </summary>
internal abstract class SaveCall(ContextState state, ContextTransaction transaction)
{
    protected ContextState State => state;

    protected ContextTransaction Transaction => transaction;

    protected WaitingEvents? Events { get; private init; }

    /// <summary>Null for a save that we leave alone.</summary>
    public static SaveCall? Start(ContextState state, bool hasInterceptors)
    {
        state.WaitingSave = null;
        var found = state.Find();
        if (found is { Hold.HasEnded: true })
        {
            state.Refused = new RefusedChanges(state.Context);
            found.CheckUsable();
        }

        state.Refused?.ThrowIfStillThere();
        state.Refused = null;
        foreach (var events in state.Watching)
        {
            events.StopWatching();
        }

        state.Watching.Clear();
        if (found is { IsSuspension: false })
        {
            return new InnerSave(state, found) { Events = hasInterceptors ? WaitingEvents.Find(state.Context) : null };
        }

        // With UseTransaction or a TransactionScope, someone else commits.
        var connection = (found?.Host ?? state).Connection;
        bool isInOthers = System.Transactions.Transaction.Current is not null
            || connection is { CurrentTransaction: not null } or ITransactionEnlistmentManager { EnlistedTransaction: not null };
        if (isInOthers || !hasInterceptors)
        {
            return null;
        }

        // First, since a transaction that has been made must be ended.
        var waiting = WaitingEvents.Find(state.Context);
        return new PlainSave(state, new ExternalTransaction(state, found) { IsOfSave = true }) { Events = waiting };
    }

    /// <summary>Lasts while the interceptors run.</summary>
    public IDisposable Enter() => new Intercepting(state, transaction);

    /// <summary>The interceptors have let the save through.</summary>
    public abstract Task GetReadyAsync(bool isAsync);

    /// <summary>Writes the changes.</summary>
    /// <param name="write">EF Core's own work.</param>
    /// <param name="retrying">Runs its argument in the context's execution strategy.</param>
    /// <param name="isAsync">Whether the save is asynchronous.</param>
    /// <param name="cancellation">The save's token.</param>
    public abstract Task<int> WriteAsync(
        Func<Task<int>> write, Func<Func<Task<int>>, Task<int>> retrying, bool isAsync, CancellationToken cancellation);

    /// <summary>An interceptor or the write has thrown.</summary>
    public abstract Task FailAsync(bool isAsync);

    /// <summary>Has the next save dispatch this one's events again.</summary>
    protected void UndoEvents(WaitingEvents events)
    {
        events.UndoSave();
        state.Watching.Add(events);
    }

    /// <summary>
    /// Writes over another context's connection, where this one's own transaction and savepoint would be of no use.
    /// </summary>
    protected async Task<int> WriteRoutedAsync(Func<Task<int>> write)
    {
        var database = state.Context.Database;
        var behavior = database.AutoTransactionBehavior;
        database.AutoTransactionBehavior = AutoTransactionBehavior.Never;
        try
        {
            return await write().ConfigureAwait(false);
        }
        finally
        {
            database.AutoTransactionBehavior = behavior;
        }
    }

    private sealed class Intercepting : IDisposable
    {
        private readonly ContextState _state;
        private readonly ContextTransaction? _outer;
        private readonly IDisposable _frame;

        public Intercepting(ContextState state, ContextTransaction transaction)
        {
            _state = state;
            _outer = state.SavingIn;
            _frame = transaction.Hold.Enter();
            state.SavingIn = transaction;
            state.SaveDepth++;
        }

        public void Dispose()
        {
            _state.SavingIn = _outer;
            _state.SaveDepth--;
            _frame.Dispose();
        }
    }
}
