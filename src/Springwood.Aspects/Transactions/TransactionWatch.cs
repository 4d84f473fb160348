using Springwood.Aspects;

namespace Springwood;

/// <summary>
/// Tells advice that runs outside <see cref="TransactionalAttribute"/> how the transactions of a call have ended. Make one before
/// proceeding, in the same flow, and dispose it afterwards.
/// </summary>
public sealed class TransactionWatch : IDisposable
{
    private readonly AdvisedMethod _method;
    private readonly IDisposable _watching;

    /// <summary>Starts to watch.</summary>
    /// <param name="method">The method whose own transactions count.</param>
    public TransactionWatch(AdvisedMethod method)
    {
        _method = method;
        _watching = TransactionAccess.WatchBegins(OnBegin);
    }

    /// <summary>Whether the method has begun a transaction of its own.</summary>
    public bool HasBegun { get; private set; }

    /// <summary>Whether such a transaction has committed.</summary>
    public bool HasCommitted { get; private set; }

    /// <summary>Whether a commit is in doubt: the method's own, or that of a method which it has called.</summary>
    public bool IsInDoubt { get; private set; }

    /// <summary>Stops watching. The properties stay readable.</summary>
    public void Dispose() => _watching.Dispose();

    private void OnBegin(AdvisedMethod method, TransactionHooks hooks)
    {
        bool isOwn = method == _method;
        if (isOwn)
        {
            HasBegun = true;
        }

        hooks.AfterPossibleCommit(isConfirmed =>
        {
            if (!isConfirmed)
            {
                IsInDoubt = true;
            }
            else if (isOwn)
            {
                HasCommitted = true;
            }

            return Task.CompletedTask;
        });
    }
}
