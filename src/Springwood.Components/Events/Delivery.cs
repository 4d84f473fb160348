using System.Runtime.CompilerServices;
using Springwood.Context;

namespace Springwood.Components;

/// <summary>Calls an event's subscribers one after another, in a unit of work of the event's own.</summary>
internal static class Delivery
{
    public static Task RunAsync(EventHost host, Subscriber[] subscribers, in Publication publication)
    {
        var unit = new EventUnit(host);
        if (ExecutionContext.Capture() is not { } before)
        {
            return RunWithFlowSuppressedAsync(unit, subscribers, publication);
        }

        // Subscribers that publish to one another nest as deep as their data goes.
        if (unit.IsNested && !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            return HoldCommit(RunOnNewStack(unit, subscribers, publication));
        }

        Task delivery;
        try
        {
            delivery = Start(unit, subscribers, publication);
        }
        finally
        {
            ExecutionContext.Restore(before);
        }

        return delivery.IsCompleted ? delivery : HoldCommit(delivery);
    }

    /// <summary>For a queue with several workers, where a subscriber first waits for the events ahead of this one.</summary>
    public static async Task RunInTurnsAsync(
        EventHost host, Subscriber[] subscribers, ReservedTurn?[] turns, Publication publication)
    {
        var unit = new EventUnit(host);
        Flow.Enter(unit);
        try
        {
            for (int i = 0; i < subscribers.Length; i++)
            {
                await (turns[i]?.WaitAsync(publication.Cancellation) ?? Task.CompletedTask).ConfigureAwait(false);
                await (SubscriberCall.Begin(unit, subscribers[i], publication) ?? Task.CompletedTask).ConfigureAwait(false);
                turns[i]?.End();
            }
        }
        finally
        {
            await unit.EndAsync(publication).ConfigureAwait(false);
        }
    }

    /// <summary>A publisher that does not await its subscribers must not close the connection under them.</summary>
    public static Task HoldCommit(Task delivery)
    {
        if (!delivery.IsCompleted)
        {
            TransactionHooks.Current?.HoldCommitUntil(delivery);
        }

        return delivery;
    }

    private static Task RunOnNewStack(EventUnit unit, Subscriber[] subscribers, Publication publication) =>
        Task.Run(() => Start(unit, subscribers, publication));

    // Such a context cannot be captured, but an asynchronous method puts it back.
    private static async Task RunWithFlowSuppressedAsync(EventUnit unit, Subscriber[] subscribers, Publication publication) =>
        await Start(unit, subscribers, publication).ConfigureAwait(false);

    // As long as subscribers finish at once, no state machine is needed.
    private static Task Start(EventUnit unit, Subscriber[] subscribers, in Publication publication)
    {
        Flow.Enter(unit);
        for (int i = 0; i < subscribers.Length; i++)
        {
            if (SubscriberCall.Begin(unit, subscribers[i], publication) is { } pending)
            {
                return ContinueAsync(unit, pending, subscribers[(i + 1)..], publication);
            }
        }

        return unit.TryEnd() ? Task.CompletedTask : unit.EndAsync(publication);
    }

    private static async Task ContinueAsync(EventUnit unit, Task pending, Subscriber[] rest, Publication publication)
    {
        try
        {
            await pending.ConfigureAwait(false);
            foreach (var subscriber in rest)
            {
                await (SubscriberCall.Begin(unit, subscriber, publication) ?? Task.CompletedTask).ConfigureAwait(false);
            }
        }
        finally
        {
            await unit.EndAsync(publication).ConfigureAwait(false);
        }
    }
}
