using System.Diagnostics;
using Springwood.Components;
using Springwood.Context;
using Springwood.Messaging;

namespace Springwood.Outbox;

/// <summary>One attempt at one row, as a unit of work with the publisher's context and trace. It never throws.</summary>
internal sealed class Attempt(StoredEvent row, Destination destination, DeliveryContext context)
{
    private static readonly ActivitySource Activities = new("Springwood.Outbox");
    private static readonly TimeSpan PauseForOthers = TimeSpan.FromSeconds(1);

    private int Number => row.Attempts + 1;

    private ILogger Log => context.Store.Log;

    public static async Task<Outcome> RunAsync(StoredEvent row, Destination destination, DeliveryContext context)
    {
        using var unit = Mdc.Begin(context.Root);
        try
        {
            return await new Attempt(row, destination, context).RunAsync().ConfigureAwait(false);
        }
        catch (Exception failure)
        {
            // One of the outbox's own statements has failed, which is not the event's fault.
            await context.PauseAsync(failure).ConfigureAwait(false);
            return new Outcome.Released(TimeSpan.Zero);
        }
    }

    private async Task<Outcome> RunAsync()
    {
        Mdc.Enrich("messageId", row.Content.MessageId);
        if (!destination.Has(row.Handler) && await IsServedElsewhereAsync().ConfigureAwait(false))
        {
            return new Outcome.Released(PauseForOthers);
        }

        Activity? activity = null;
        try
        {
            Func<Task<Outcome>> deliver;
            try
            {
                var envelope = context.Packer.EnvelopeOf(row.Content);
                activity = Enter(envelope);
                deliver = destination.Open(row, envelope, context.Packer.BodyOf(row.Content));
            }
            catch (Exception failure)
            {
                string errorId = Log.ErrorWithId(
                    failure, $"An event for {row.Handler:@subscriber} cannot be read, and is parked");
                activity?.Fail(failure, errorId);
                return new Outcome.Parked(EventState.Unreadable, Number, FailureCause.Of(failure), errorId);
            }

            return await CountIfSuspectAsync(activity).ConfigureAwait(false)
                ?? await DeliverAsync(deliver, activity).ConfigureAwait(false);
        }
        finally
        {
            activity?.Dispose();
        }
    }

    // While versions are rolled out, one may have a method that another lacks.
    private async Task<bool> IsServedElsewhereAsync() =>
        (await context.Store.UseAsync(InstanceTable.ServedAsync, context.Stopping).ConfigureAwait(false)).Contains(row.Handler);

    private Activity? Enter(Envelope envelope)
    {
        foreach (var (key, value) in envelope.Context.Where(pair => pair.Key != "messageId"))
        {
            Mdc.Enrich(key, value);
        }

        // A publisher that was handling a message may have had no other id than the one that this event's replaces.
        if (!envelope.Context.Exists(pair => pair.Key is WorkIds.Request or WorkIds.Run)
            && envelope.Context.Find(pair => pair.Key == WorkIds.Message).Value is string cause
            && cause != row.Content.MessageId && WorkIds.IsPlain(cause))
        {
            Mdc.Enrich(WorkIds.Cause, cause);
        }

        return ContinuedTrace.Start(Activities, row.Handler, envelope.TraceParent, envelope.TraceState, row.Content.MessageId);
    }

    /// <summary>
    /// An event that ends the process leaves no outcome. So once an instance has died with a row, its attempts are counted before
    /// they begin, and those that only waited beside it are not blamed.
    /// </summary>
    private async Task<Outcome?> CountIfSuspectAsync(Activity? activity)
    {
        if (!row.WasInterrupted || !destination.RunsUserCode)
        {
            return null;
        }

        if (row.Attempts >= destination.MaxAttempts)
        {
            var failure = new InvalidOperationException("The process ended during its last attempt.");
            string errorId = Log.ErrorWithId(
                failure,
                $"{row.Handler:@subscriber} did not finish in {row.Attempts:@attempts} attempts, so the event is parked");
            activity?.Fail(failure, errorId);
            return new Outcome.Parked(EventState.Failed, row.Attempts, failure.Message, errorId);
        }

        await context.UseAsync(session => EventTable.CountAttemptAsync(session, row.Id, context.Lease.Owner))
            .ConfigureAwait(false);
        return null;
    }

    // A subscriber's exception may quote the event.
    private string CauseOfDelivery(Exception failure) =>
        row.Content.IsEncrypted ? $"{failure.GetType()}" : FailureCause.Of(failure);

    private async Task<Outcome> DeliverAsync(Func<Task<Outcome>> deliver, Activity? activity)
    {
        try
        {
            return await deliver().ConfigureAwait(false);
        }
        catch (Exception failure) when (context.Stopping.IsCancellationRequested)
        {
            Log.Debug(failure, $"{row.Handler:@subscriber} was stopped by the shutdown, and gets the event again");
            return new Outcome.Retry(row.Attempts, TimeSpan.Zero, CauseOfDelivery(failure));
        }
        catch (Exception failure)
        {
            activity?.Fail(failure);
            if (Number < destination.MaxAttempts && !destination.IsFinal(failure))
            {
                await destination.ReportRetryAsync(row, Number, failure).ConfigureAwait(false);
                return new Outcome.Retry(Number, destination.Retrying.After(Number), CauseOfDelivery(failure));
            }

            string errorId = Log.ErrorWithId(
                failure, $"{row.Handler:@subscriber} failed {Number:@attempts} times, so the event is parked");
            activity?.Fail(failure, errorId);
            return new Outcome.Parked(EventState.Failed, Number, CauseOfDelivery(failure), errorId);
        }
    }
}
