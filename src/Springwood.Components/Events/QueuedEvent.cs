using System.Diagnostics;
using Springwood.Context;

namespace Springwood.Components;

/// <summary>
/// A delivery for later, with the context and the trace of now. Nothing else of the flow goes along, so it joins no transaction.
/// </summary>
internal abstract class QueuedEvent(object @event) : IServiceProvider
{
    private readonly LogContext _context = Mdc.Current;
    private readonly string? _trace = Activity.Current?.Id;
    private readonly string? _traceState = Activity.Current?.TraceStateString;

    public string? OrderKey { get; } = (@event as IOrderedEvent)?.OrderKey;

    /// <summary>Those that it will call, if they are known.</summary>
    public virtual Subscriber[]? Subscribers => null;

    protected object Event => @event;

    public static QueuedEvent For(EventHost host, object @event, Subscriber[] subscribers) =>
        new ToSubscribers(host, @event, subscribers);

    public static QueuedEvent For(object @event, Func<CancellationToken, Task> deliver) => new ToFunction(@event, deliver);

    object? IServiceProvider.GetService(Type serviceType) => null;

    /// <summary>A failure goes to the log if one is given, and else to the caller.</summary>
    public async Task DeliverAsync(CancellationToken cancellation, ILogger? log = null, ReservedTurn?[]? turns = null)
    {
        using var activity = StartActivity();
        var span = activity?.Source == Spans.Events ? activity : null;

        // An outermost unit, for where it runs at once and not from the queue.
        using var unit = Mdc.Begin(this);
        RestoreContext(unit);
        try
        {
            await RunAsync(turns, cancellation).ConfigureAwait(false);
        }
        catch (Exception exception) when (log is not null)
        {
            // The queue reports its own cancellation.
            if (!cancellation.IsCancellationRequested)
            {
                string errorId = log.ErrorWithId(exception, $"A queued event was not delivered");
                span?.Fail(exception, errorId);
            }
        }
        catch (Exception exception) when (span is not null && !cancellation.IsCancellationRequested)
        {
            span.Fail(exception);
            throw;
        }
    }

    protected abstract Task RunAsync(ReservedTurn?[]? turns, CancellationToken cancellation);

    private Activity? StartActivity()
    {
        if (Spans.Events.HasListeners()
            && ContinuedTrace.Start(Spans.Events, TypeNames.Of(@event.GetType()), _trace, _traceState) is { } span)
        {
            return span;
        }

        return _trace is null || Activity.Current is not null
            ? null
            : new Activity("Springwood.Event").SetParentId(_trace).Start();
    }

    // As enrichments, so that a subscriber can still set the same keys. The values are those that were given, and not their
    // masks: code reads a secret as the publisher did, and the log masks it anew.
    private void RestoreContext(MdcUnit unit)
    {
        foreach (var entry in _context.Entries)
        {
            Mdc.Enrich(entry.Key, entry.Value);
        }

        if (!WorkIds.AreIn(null, unit))
        {
            Mdc.Enrich(WorkIds.Run, ErrorIds.Create());
        }
    }

    private sealed class ToSubscribers(EventHost host, object @event, Subscriber[] subscribers) : QueuedEvent(@event)
    {
        public override Subscriber[] Subscribers => subscribers;

        protected override Task RunAsync(ReservedTurn?[]? turns, CancellationToken cancellation) => turns is null
            ? Delivery.RunAsync(host, subscribers, new(Event, null, cancellation))
            : Delivery.RunInTurnsAsync(host, subscribers, turns, new(Event, null, cancellation));
    }

    private sealed class ToFunction(object @event, Func<CancellationToken, Task> deliver) : QueuedEvent(@event)
    {
        protected override Task RunAsync(ReservedTurn?[]? turns, CancellationToken cancellation) => deliver(cancellation);
    }
}
