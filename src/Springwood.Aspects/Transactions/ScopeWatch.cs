using System.Transactions;

namespace Springwood.Aspects;

/// <summary>
/// Watches each <see cref="TransactionScope"/> that is opened inside a transaction. The connection is in that transaction already
/// and does not enlist, so a scope that rolls back undoes nothing.
/// </summary>
internal sealed class ScopeWatch
{
    private readonly Transaction? _around = Ambient;
    private Transaction? _latest;
    private volatile bool _isAbandoned;

    /// <summary>Whether the transaction has begun inside a scope.</summary>
    public bool IsInside => _around is not null;

    public static Transaction? Ambient
    {
        get
        {
            try
            {
                return Transaction.Current;
            }
            catch (InvalidOperationException)
            {
                // Between a scope's Complete and its Dispose.
                return null;
            }
        }
    }

    public static InvalidOperationException BegunInside(Exception? cause) => new(
        "A [Transactional] method cannot be part of the TransactionScope around it. Replace the scope with [Transactional], or "
        + "call the method inside a scope with TransactionScopeOption.Suppress.",
        cause);

    /// <summary>Notes that the flow does something that its scope's rollback is expected to undo.</summary>
    public void NoteWrite()
    {
        if (Ambient is not { } scope || scope == _around || scope == _latest)
        {
            return;
        }

        _latest = scope;
        scope.TransactionCompleted += (_, ended) =>
        {
            if (ended.Transaction!.TransactionInformation.Status != TransactionStatus.Committed)
            {
                _isAbandoned = true;
            }
        };
    }

    public void ThrowIfAbandoned(string name)
    {
        if (_isAbandoned)
        {
            throw new TransactionAbortedException(
                $"{name} has rolled back: work was done in a TransactionScope inside it, and that scope was not completed. Call "
                + "Complete(), or to undo only that work, replace the scope with a method that has Propagation.Nested.");
        }
    }
}
