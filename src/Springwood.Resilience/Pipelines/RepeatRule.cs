using System.Transactions;
using Springwood.CompilerServices;

namespace Springwood.Resilience;

/// <summary>What transactions allow of running a call more than once.</summary>
internal static class RepeatRule
{
    private static bool IsInTransactionScope
    {
        get
        {
            try
            {
                return Transaction.Current is not null;
            }
            catch (InvalidOperationException)
            {
                // Between a scope's Complete and its Dispose.
                return true;
            }
        }
    }

    /// <summary>How the method's own <c>[Transactional]</c> begins, if it has one inside the aspect.</summary>
    public static Propagation? PropagationInside(AspectAttribute aspect, AdvisedMethod method) =>
        method.FindInnerAspect<TransactionalAttribute>(aspect) is { } inner && !Weaving.IsOff(inner) ? inner.Propagation : null;

    /// <summary>Whether a failed attempt may have left half of its work in a transaction that the next would be in too.</summary>
    public static bool JoinsCallersTransaction(Propagation? own)
    {
        if (own == Propagation.RequiresNew)
        {
            return false;
        }

        return IsInTransactionScope || (own != Propagation.Suppress && TransactionHooks.Active.Count > 0);
    }

    public static bool ReportsDoubt(Exception? failure) => failure switch
    {
        null => false,
        TransactionInDoubtException => true,
        AggregateException several => several.InnerExceptions.Any(ReportsDoubt),
        _ => ReportsDoubt(failure.InnerException),
    };
}
