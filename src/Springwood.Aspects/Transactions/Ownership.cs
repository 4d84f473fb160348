using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Springwood.Aspects;

/// <summary>A call that has begun its transaction, and so commits it or rolls it back.</summary>
[StackTraceHidden]
internal sealed class Ownership(FlowFrame frame) : Participation(frame)
{
    /// <summary>Whether it has begun inside a <c>TransactionScope</c>, and has not asked to be apart.</summary>
    public bool IsMeantToJoinScope { get; init; }

    /// <summary>Gets the connection ready. If that fails, the transaction is closed.</summary>
    public async Task<Participation> StartAsync(bool isAsync)
    {
        var resource = Open.Resource!;
        bool isReadOnly = Open.Hooks!.IsReadOnly;
        try
        {
            var session = Open.Session = resource.DriverTransaction is { } driver ? new DriverSession(driver) : null;
            if (isReadOnly && !resource.ChecksStatements && session is not { CanBeReadOnly: true })
            {
                throw new InvalidOperationException(
                    $"{Open.Method} is ReadOnly, but {Frame.Manager!.GetType().Name} cannot make this database refuse writes. "
                    + "Take ReadOnly off, and connect as a user who may only read.");
            }

            if (session is null)
            {
                return this;
            }

            // XA is only for ours: another manager may send statements of its own in its begin or its commit.
            await session.StartAsync(isReadOnly, Frame.Manager as DbTransactionManager, isAsync).ConfigureAwait(false);
            if (IsMeantToJoinScope)
            {
                await session.RefuseWritesInScopeAsync(isAsync).ConfigureAwait(false);
            }

            return this;
        }
        catch
        {
            await TransactionEnd.CloseAsync(Open, isAsync).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>A time-out and a commit in doubt are returned, and so are final.</summary>
    public override async Task<ExceptionDispatchInfo?> EndAsync(Ending ending, bool isAsync)
    {
        // This runs as the consumer disposes the iterator, where an exception would hide the consumer's own.
        if (Frame.IsAbandoned)
        {
            TransactionEnd.Log.Warn(
                $"The transaction of {Open.Method:@method} has rolled back, since its caller stopped before the last item");
            await CloseAsync(isAsync).ConfigureAwait(false);
            return ending.Failure;
        }

        try
        {
            if (ending.RollsBack)
            {
                ending.Failure?.Throw();
            }
            else
            {
                await TransactionEnd.TryCommitAsync(NewFrame(), isAsync).ConfigureAwait(false);
            }
        }
        catch (Exception exception)
        {
            bool isLate = Open.IsLate;
            await CloseAsync(isAsync).ConfigureAwait(false);
            if (Open.IsInDoubt)
            {
                return ExceptionDispatchInfo.Capture(exception);
            }

            if (isLate)
            {
                return ExceptionDispatchInfo.Capture(exception as TimeoutException ?? Open.TimedOut(exception));
            }

            if (Open.Session?.Explain(Open.Name, exception) is { } explained)
            {
                throw explained;
            }

            throw;
        }

        await CloseAsync(isAsync).ConfigureAwait(false);
        return ending.Failure;
    }

    /// <summary>After the manager is done, so that nothing a hook does can make it run the committed work again.</summary>
    public Task AfterCommitAsync() => Open.HasCommitted ? TransactionEnd.RunHooksAsync(Open) : Task.CompletedTask;

    private async Task CloseAsync(bool isAsync)
    {
        await TransactionEnd.CloseAsync(Open, isAsync).ConfigureAwait(false);
        if (!Open.HasCommitted)
        {
            await TransactionEnd.RunHooksAsync(Open).ConfigureAwait(false);
        }
    }
}
