using System.Diagnostics;
using System.Reflection;
using Springwood.Components;

namespace Springwood.Outbox;

/// <summary>A durable subscriber, and the bus that calls it.</summary>
internal sealed record DurableSubscriber(EventBus Bus, Subscriber Subscriber)
{
    public Addressee Addressee { get; } = Addressee.OfMethod(Subscriber.DurableName!);
}

/// <summary>The durable methods of one class.</summary>
internal sealed class SubscriberDestination(DurableSubscriber[] methods, IMessageSerializer serializer, DeliveryContext context)
    : Destination
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(5);

    public override int Workers { get; } =
        Array.Exists(methods, method => method.Subscriber.TakesTurnsBy is null) ? context.Store.Options.Workers : 1;

    public override int MaxAttempts => context.Store.Options.MaxAttempts;

    public override Backoff Retrying => Backoff.Exponential(context.Store.Options.RetryDelay, LongestPause).WithJitter(0.8, 1.2);

    public override bool RunsUserCode => true;

    public override bool Has(string handler) => Array.Exists(methods, method => method.Addressee.Handler == handler);

    public override Func<Task<Outcome>> Open(StoredEvent row, Envelope envelope, byte[] body)
    {
        var named = Array.FindAll(methods, method => method.Addressee.Handler == row.Handler);
        if (named.Length == 0)
        {
            throw new MissingMethodException(
                $"No instance has the subscriber {row.Handler}. If it was renamed, set its DurableName to that, and retry.");
        }

        var type = EventTypes.Find(row.Content.Type, named.Select(method => method.Subscriber.EventType))
            ?? throw new TypeLoadException($"There is no class {row.Content.Type}. If it was renamed, bring it back, and retry.");
        var target = Array.Find(named, method => method.Subscriber.EventType.IsAssignableFrom(type))
            ?? throw new InvalidCastException($"{row.Handler} no longer takes a {TypeNames.Of(type)}.");
        object @event = serializer.Deserialize(body, type) ?? throw new FormatException("The event reads as null.");
        return () => DeliverAsync(row, target, @event);
    }

    public override Task ReportRetryAsync(StoredEvent row, int attempt, Exception failure)
    {
        // The first has the trace, since minutes can pass before the event is parked.
        context.Store.Log.Warn(
            attempt == 1 ? failure : null,
            $"{row.Handler:@subscriber} will try again, since attempt {attempt} threw {failure.GetType().Name:@exceptionType}");
        return Task.CompletedTask;
    }

    private async Task<Outcome> DeliverAsync(StoredEvent row, DurableSubscriber target, object @event)
    {
        using var receipt = new Receipt((MethodInfo)target.Subscriber.Method!.Info, hooks =>
        {
            if (!hooks.HasDatabase || hooks.ManagerName != context.Store.Options.Manager)
            {
                return null;
            }

            return transaction => EventTable.RemoveAsync(SqlSession.In(transaction), row.Id, context.Lease.Owner);
        });
        try
        {
            await target.Bus.DeliverToAsync(target.Subscriber, @event, context.Stopping).ConfigureAwait(false);
        }
        catch (Exception) when (receipt.IsDuplicate)
        {
            return new Outcome.Released(TimeSpan.Zero);
        }
        catch (Exception failure) when (receipt.IsCommitted)
        {
            string errorId = context.Store.Log.ErrorWithId(
                failure, $"{row.Handler:@subscriber} failed after its commit, and is not tried again");
            Activity.Current?.Fail(failure, errorId);
        }

        if (receipt is { IsEnlisted: true, IsCommitted: false })
        {
            throw new InvalidOperationException($"{row.Handler} has returned, but its transaction has not committed.");
        }

        return receipt.IsCommitted ? new Outcome.Removed() : new Outcome.Done();
    }
}
