namespace Springwood.Resilience;

/// <summary>
/// A running call's slot. A call of the same method from inside it could wait for that slot for ever, so it may borrow it, one
/// such call at a time. The slot goes back when its holder and all borrowers have ended.
/// </summary>
/// <param name="source">Where the slot is from.</param>
/// <param name="lender">The permit that has lent it, if any.</param>
internal sealed class Permit(Slots source, Permit? lender)
{
    private int _users = 1;

    /// <summary>The one slot for which borrowers queue.</summary>
    public Slots Loan => LazyInitializer.EnsureInitialized(ref field, static () => new Slots());

    /// <summary>Keeps the slot for a borrower, who then calls <see cref="Release"/>. False if it has gone back.</summary>
    public bool TryRetain()
    {
        for (int users = Volatile.Read(ref _users); users > 0; users = Volatile.Read(ref _users))
        {
            if (Interlocked.CompareExchange(ref _users, users + 1, users) == users)
            {
                return true;
            }
        }

        return false;
    }

    public void Release()
    {
        for (var permit = this; permit is not null && Interlocked.Decrement(ref permit._users) == 0;)
        {
            permit = permit.GiveBack();
        }
    }

    private Permit? GiveBack()
    {
        source.Release();
        return lender;
    }
}
