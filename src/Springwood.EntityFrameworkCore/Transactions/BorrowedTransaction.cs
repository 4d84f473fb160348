using System.Data.Common;
using Microsoft.EntityFrameworkCore.Storage;

namespace Springwood.EntityFrameworkCore;

/// <summary>A transaction that was given to <c>UseTransaction</c>. Its owner may commit it without telling EF Core.</summary>
internal sealed class BorrowedTransaction(ContextState state, DbTransaction transaction)
{
    private const string Fix = "Begin it with [Transactional] or with this context's BeginTransaction, and share that one.";

    private readonly int _methodsAround = state.Manager?.CountFramesInFlow() ?? 0;

    /// <summary>Whether a method has been entered since. Only one with <c>Suppress</c> gets that far.</summary>
    public bool IsSuppressed => state.Manager?.CountFramesInFlow() > _methodsAround;

    public bool IsOpen => state.Borrowed == this
        && state.Connection!.CurrentTransaction?.GetDbTransaction() == transaction
        && !HasCompleted();

    private string Cause => $"{state.Context.GetType().Name} is in a transaction that was given to UseTransaction";

    /// <summary>Has the flow refuse hooks, unless they have a transaction to wait for, as when a lease is shared.</summary>
    public void Enter()
    {
        if (TransactionHooks.Current is not null)
        {
            return;
        }

        string refusal = $"{Cause}. Its commit cannot be seen, so no hook, AfterCommit subscriber or stored event can wait for "
            + $"it. {Fix} Or publish after the commit.";
        var control = TransactionControl.Foreign(() => IsOpen, refusal, state.Options!.Registration.Name, state.FindScope);
        control.Enter();
        control.ShareWithUnit();
    }

    public InvalidOperationException RefuseMethod() =>
        new($"{Cause}, which a [Transactional] method of that context can neither join nor leave. {Fix}");

    // Npgsql keeps the connection after the end, and refuses to tell the level.
    private bool HasCompleted()
    {
        try
        {
            _ = transaction.IsolationLevel;
            return transaction.Connection is null;
        }
        catch (InvalidOperationException)
        {
            return true;
        }
    }
}
