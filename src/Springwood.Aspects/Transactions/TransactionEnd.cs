using System.Data;
using System.Data.Common;
using System.Diagnostics;
using System.Transactions;

namespace Springwood.Aspects;

/// <summary>Commits and closes a transaction, whoever has begun it.</summary>
[StackTraceHidden]
internal static class TransactionEnd
{
    private const int MaxRounds = 100;

    public static ILogger Log => Loggers.Get("Springwood.Transactions");

    /// <summary>Returns false if <see cref="TransactionHooks.SetRollbackOnly"/> has called it off.</summary>
    public static async Task<bool> TryCommitAsync(FlowFrame frame, bool isAsync)
    {
        using var entered = frame.Entered();
        var open = frame.Open;
        try
        {
            await FinishWorkAsync(open, isAsync).ConfigureAwait(false);
            if (!MayCommit(open))
            {
                return false;
            }

            open.CheckTime();
            await WriteLastAsync(open, isAsync).ConfigureAwait(false);
        }
        catch (Exception refusal) when (SilentRollback.IsRefusal(refusal))
        {
            throw SilentRollback.Aborted(refusal);
        }

        if (!open.Hooks!.TryStartCommit())
        {
            return false;
        }

        await SendCommitAsync(open, isAsync).ConfigureAwait(false);
        return true;
    }

    /// <summary>A failure to close must neither hide the method's own, nor make committed work look failed.</summary>
    public static async Task CloseAsync(OpenTransaction open, bool isAsync)
    {
        var resource = open.Resource;
        open.End();
        try
        {
            try
            {
                await BusyConnection.WaitAsync(open, isAsync).ConfigureAwait(false);
                await (open.Session?.ResetAsync(open.HasCommitted, isAsync) ?? Task.CompletedTask).ConfigureAwait(false);
            }
            finally
            {
                if (resource is not null)
                {
                    await DatabaseStep.Run(isAsync, resource.CloseAsync, resource.Close).ConfigureAwait(false);
                }
            }
        }
        catch (Exception exception)
        {
            Log.Warn(exception, $"{open.Name:@transaction} could not be closed");
        }
    }

    /// <summary>Runs the hooks of its outcome, or those for a commit in doubt.</summary>
    public static Task RunHooksAsync(OpenTransaction open) =>
        open.IsInDoubt ? open.Hooks!.RunInDoubtAsync() : open.Hooks!.RunAfterAsync(open.HasCommitted);

    public static TransactionAbortedException JoinedPartFailed(string name, Exception cause) => new(
        $"{name} has rolled back: a method that had joined it failed, and the failure was caught. Let it through, name it in "
        + "that method's NoRollbackFor, or give that method Propagation.Nested or Propagation.RequiresNew.",
        cause);

    public static TransactionAbortedException StillRunning(string name) => new(
        $"{name} has rolled back: a method that had joined it is still running, so only a part of its work could commit. Await "
        + "that method, or give it Propagation.RequiresNew.");

    // A hook may change what is to be saved, and a save may add a hook.
    private static async Task FinishWorkAsync(OpenTransaction open, bool isAsync)
    {
        var hooks = open.Hooks!;
        var resource = open.Resource!;

        // Whoever has begun a transaction through the resource's own API also decides what is saved in it.
        if (open.Method is null && !hooks.HasBeforeCommit)
        {
            ThrowIfHalfDone(open, countsUnsaved: false);
            return;
        }

        for (int round = 1; MayCommit(open); round++)
        {
            await hooks.RunBeforeCommitAsync().ConfigureAwait(false);
            if (!MayCommit(open))
            {
                return;
            }

            ThrowIfHalfDone(open, countsUnsaved: true);
            if ((round == 1 && open.Method is not null) || resource.HasPending)
            {
                await DatabaseStep.Run(isAsync, resource.SavePendingAsync, resource.SavePending).ConfigureAwait(false);
            }

            if (!hooks.HasBeforeCommit && !resource.HasPending)
            {
                return;
            }

            if (round == MaxRounds)
            {
                throw new InvalidOperationException(
                    $"{open.Name} has rolled back: after {MaxRounds} saves there is still more to save. Look for a BeforeCommit "
                    + "hook or an interceptor that makes a change at each save.");
            }
        }
    }

    private static bool MayCommit(OpenTransaction open)
    {
        if (open.Hooks!.IsRollbackOnly)
        {
            return false;
        }

        if (open.RollbackCause is { } cause)
        {
            throw JoinedPartFailed(open.Name, cause);
        }

        open.Scopes.ThrowIfAbandoned(open.Name);
        open.ThrowIfLost();
        return true;
    }

    private static void ThrowIfHalfDone(OpenTransaction open, bool countsUnsaved)
    {
        var running = open.Running;
        if (running.Length > 0 && (running.Any(frame => frame.HasWorked) || (countsUnsaved && open.Resource!.HasPending)))
        {
            throw StillRunning(open.Name);
        }
    }

    private static async Task WriteLastAsync(OpenTransaction open, bool isAsync)
    {
        // A write would have met PostgreSQL's refusal as well as the probe does.
        if (open.Resource!.DriverTransaction is { } driver && !await open.Hooks!.RunWritesAsync(driver).ConfigureAwait(false))
        {
            await SilentRollback.CheckAsync(driver, isAsync).ConfigureAwait(false);
        }

        await (open.Session?.CheckAsync(open.Name, isAsync) ?? Task.CompletedTask).ConfigureAwait(false);
    }

    private static async Task SendCommitAsync(OpenTransaction open, bool isAsync)
    {
        var resource = open.Resource!;
        var connection = resource.DriverTransaction?.Connection;
        try
        {
            if (open.Session?.Xa is { } xa)
            {
                await xa.CommitAsync(isAsync).ConfigureAwait(false);
                open.MarkCommitted();
            }

            await DatabaseStep.Run(isAsync, resource.CommitAsync, resource.Commit).ConfigureAwait(false);
            open.MarkCommitted();
        }
        catch (Exception exception) when (open.HasCommitted)
        {
            Log.Error(exception, $"{open.Name:@transaction} has committed, but a step after that failed");
        }
        catch (TransactionInDoubtException)
        {
            open.IsInDoubt = true;
            throw;
        }
        catch (Exception exception) when (connection is not null && !IsRefusedCommit(exception, connection))
        {
            open.IsInDoubt = true;
            throw new TransactionInDoubtException(
                $"{open.Name} may or may not have committed: the answer to its COMMIT was lost. It is not retried, and no hook "
                + "has run. Look in the database before you do the work again.",
                exception);
        }
    }

    // A driver wraps a time-out or a broken stream, and does not wrap the server's own answer.
    private static bool IsRefusedCommit(Exception exception, DbConnection connection) =>
        connection.State == ConnectionState.Open
        && exception is not (TimeoutException or OperationCanceledException or DbException { InnerException: not null });
}
