using System.Data.Common;
using System.Runtime.ExceptionServices;

namespace Springwood.Aspects;

/// <summary>
/// Finds a deadlock that was caught in a MySQL transaction without XA. The driver tells nobody but the caller, so any deadlock
/// that is thrown in the process is the sign to ask the server.
/// </summary>
internal sealed class DeadlockProbe(DbConnection connection, DbTransaction transaction)
{
    // Outside a transaction, a savepoint ends with its statement.
    private const string Probe = "SAVEPOINT springwood_probe; RELEASE SAVEPOINT springwood_probe";
    private const string Deadlock = "40001";

    private static int _thrown;

    private int _seen = Volatile.Read(ref _thrown);

    static DeadlockProbe() => AppDomain.CurrentDomain.FirstChanceException += Count;

    /// <summary>The server's sign that the transaction is gone, or null.</summary>
    public DbException? FindLoss()
    {
        int thrown = Volatile.Read(ref _thrown);
        if (thrown == _seen)
        {
            return null;
        }

        try
        {
            DatabaseStep.Wait(DatabaseStep.SendAsync(connection, transaction, Probe, isAsync: false));
            _seen = thrown;
            return null;
        }
        catch (DbException missing) when (missing.SqlState == DriverSession.NoSuchSavepoint)
        {
            return missing;
        }
        catch (InvalidOperationException)
        {
            // A reader is open, so no other statement can be sent either.
            return null;
        }
    }

    private static void Count(object? sender, FirstChanceExceptionEventArgs thrown)
    {
        if (thrown.Exception is DbException { SqlState: Deadlock })
        {
            Interlocked.Increment(ref _thrown);
        }
    }
}
