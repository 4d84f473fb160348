using System.Data;
using System.Data.Common;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace Springwood.Aspects;

/// <summary>
/// Holds a rollback back while work that was left running has a statement under way. Npgsql's <c>Dispose</c> would read that
/// statement's answer from a second thread, and hang.
/// </summary>
internal static class BusyConnection
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(10);

    // A little more than the drivers' default time-out of a command.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(35);

    public static async Task WaitAsync(OpenTransaction open, bool isAsync)
    {
        if (open.HasCommitted || open.Resource?.DriverTransaction is not { } transaction)
        {
            return;
        }

        long start = Stopwatch.GetTimestamp();
        while (await IsBusyAsync(open, transaction, isAsync).ConfigureAwait(false)
            && Stopwatch.GetElapsedTime(start) < LongestWait)
        {
            await DatabaseStep.Run(isAsync, () => Task.Delay(Pause), () => Thread.Sleep(Pause)).ConfigureAwait(false);
        }
    }

    private static async Task<bool> IsBusyAsync(OpenTransaction open, DbTransaction transaction, bool isAsync)
    {
        if (SilentRollback.HasEnded(transaction) || Drivers.Of(transaction) is not (Driver.PostgreSql or Driver.MySql))
        {
            return false;
        }

        if (FullStateOf(transaction.Connection!) is { } state)
        {
            return state.HasFlag(ConnectionState.Executing);
        }

        if (open.Running.Length == 0)
        {
            return false;
        }

        // Unlike Dispose, a rollback is safely refused.
        try
        {
            await (open.Session?.Xa?.RollBackAsync(isAsync) ?? Task.CompletedTask).ConfigureAwait(false);
            await DatabaseStep.Run(isAsync, () => transaction.RollbackAsync(), transaction.Rollback).ConfigureAwait(false);
            return false;
        }
        catch (Exception refusal) when (refusal is InvalidOperationException or DbException)
        {
            return !SilentRollback.HasEnded(transaction);
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Where it is trimmed, a rollback is tried instead.")]
    private static ConnectionState? FullStateOf(DbConnection connection) =>
        connection.GetType().GetProperty("FullState")?.GetValue(connection) as ConnectionState?;
}
