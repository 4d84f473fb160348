using System.Transactions;

namespace Springwood.Components;

/// <summary>The commit that an event can wait for: that of one of our transactions, or else of a <c>TransactionScope</c>.</summary>
internal static class PendingCommit
{
    public static bool Exists => TransactionHooks.Current is not null || AmbientTransaction is not null;

    /// <summary>Whether it is a <c>TransactionScope</c>'s, which cannot await anything as it ends.</summary>
    public static bool IsOfScope => TransactionHooks.Current is null && AmbientTransaction is not null;

    private static Transaction? AmbientTransaction
    {
        get
        {
            try
            {
                return Transaction.Current;
            }
            catch (InvalidOperationException)
            {
                // Between a scope's Complete() and its disposal, .NET no longer gives out the transaction.
                return null;
            }
        }
    }

    /// <summary>Has work run after the commit, and never after a rollback. The work must log its own failure.</summary>
    public static void Then(Func<Task> work)
    {
        if (TransactionHooks.Current is { } hooks)
        {
            hooks.AfterCommit(work);
            return;
        }

        AmbientTransaction!.TransactionCompleted += (_, ended) =>
        {
            if (ended.Transaction!.TransactionInformation.Status == TransactionStatus.Committed)
            {
                _ = work();
            }
        };
    }
}
