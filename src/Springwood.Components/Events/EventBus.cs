namespace Springwood.Components;

/// <summary>
/// A bus in this process. Take it from <see cref="EventBuses"/> to subscribe by hand, or to deliver for a broker.
/// </summary>
public sealed class EventBus : IEventBus
{
    private readonly Subscriptions _subscriptions;
    private readonly CallerScope? _scope;

    internal EventBus(string? name, EventBuses owner, IServiceProvider root)
    {
        Name = name;
        Host = new(root);
        Queue = new(Host, QueueSettings.Read(root.GetService<IConfiguration>(), name));
        _subscriptions = new(this, owner);
    }

    private EventBus(EventBus same, CallerScope scope)
    {
        Name = same.Name;
        Host = same.Host;
        Queue = same.Queue;
        _subscriptions = same._subscriptions;
        _scope = scope;
    }

    /// <summary>Its name, or null for the default one.</summary>
    public string? Name { get; }

    internal EventQueue Queue { get; }

    internal EventHost Host { get; }

    /// <inheritdoc/>
    public async Task DispatchAsync(object @event, CancellationToken cancellationToken = default)
    {
        var route = _subscriptions.RouteOf(@event);
        if (route.Forwarder is not null || route.Called.Length == 0)
        {
            await PublishAsync(@event, cancellationToken).ConfigureAwait(false);
            return;
        }

        cancellationToken.ThrowIfCancellationRequested();
        bool defers = route.WaitsForCommit && PendingCommit.Exists;
        var dispatch = Dispatch.Prepare(Host, _scope, @event, defers ? route.BeforeCommit : route.Called);
        await StoreAsync(route, @event, cancellationToken).ConfigureAwait(false);
        Defer(route, @event, isQueued: false);
        await dispatch.RunAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <inheritdoc/>
    public Task PublishAsync(object @event, CancellationToken cancellationToken = default)
    {
        var route = _subscriptions.RouteOf(@event);
        if (route.IsPlain)
        {
            return Delivery.RunAsync(Host, route.Called, new(@event, null, cancellationToken));
        }

        return route.Forwarder is { } forwarder
            ? Forward(forwarder, @event, cancellationToken)
            : StoreAndCall(route, new(@event, null, cancellationToken));
    }

    /// <inheritdoc/>
    public Task EnqueueAsync(object @event, CancellationToken cancellationToken = default)
    {
        var route = _subscriptions.RouteOf(@event);
        if (route.Forwarder is { } forwarder)
        {
            return EnqueueForwarded(forwarder, @event, cancellationToken);
        }

        return route.Durable.Length == 0
            ? EnqueueCalls(route, @event, cancellationToken)
            : Delivery.HoldCommit(StoreAndEnqueueAsync(route, @event, cancellationToken));
    }

    /// <summary>
    /// Calls this process's subscribers, whatever forwarders there are. Their failures are not logged but thrown, once all have
    /// run, so that the caller can try again.
    /// </summary>
    public async Task DeliverAsync(object @event, CancellationToken cancellationToken = default)
    {
        var publication = new Publication(@event, [], cancellationToken);
        await StoreAndCall(_subscriptions.RouteOf(@event), publication).ConfigureAwait(false);
        publication.ThrowFailures();
    }

    /// <summary>Calls a function for each event of a type, one at a time, until the result is disposed.</summary>
    public IDisposable Subscribe<TEvent>(Func<TEvent, CancellationToken, Task> handle)
    {
        ArgumentNullException.ThrowIfNull(handle);
        return Subscribe(new(typeof(TEvent), (@event, _, token) => new(handle((TEvent)@event, token))) { TakesTurnsBy = handle });
    }

    /// <summary>Calls a subscriber until the result is disposed.</summary>
    public IDisposable Subscribe(Subscriber subscriber)
    {
        ArgumentNullException.ThrowIfNull(subscriber);
        return _subscriptions.Add(subscriber);
    }

    /// <summary>The same bus as a scope's services get it, which dispatches in that scope.</summary>
    internal EventBus In(IServiceProvider scope) => new(this, new CallerScope(scope, _scope));

    /// <summary>As <see cref="DeliverAsync"/>, but stores nothing for the durable subscribers.</summary>
    internal async Task DeliverToOthersAsync(object @event, CancellationToken cancellationToken)
    {
        var publication = new Publication(@event, [], cancellationToken);
        await Call(_subscriptions.RouteOf(@event), publication).ConfigureAwait(false);
        publication.ThrowFailures();
    }

    /// <summary>Calls one subscriber in an event's unit and scope, in its turn, and throws its failure.</summary>
    internal async Task DeliverToAsync(Subscriber subscriber, object @event, CancellationToken cancellationToken)
    {
        var publication = new Publication(@event, [], cancellationToken);
        await Delivery.RunAsync(Host, [subscriber], publication).ConfigureAwait(false);
        publication.ThrowFailures();
    }

    internal Subscriber[] DurableFor(object @event) => _subscriptions.RouteOf(@event).Durable;

    private Task Forward(IEventForwarder forwarder, object @event, CancellationToken cancellation)
    {
        if (forwarder is IStoringForwarder { Stores: true })
        {
            return Delivery.HoldCommit(forwarder.ForwardAsync(Name, @event, cancellation));
        }

        return forwarder is IStoringForwarder && PendingCommit.IsOfScope
            ? EnqueueForwarded(forwarder, @event, cancellation)
            : forwarder.ForwardAsync(Name, @event, cancellation);
    }

    private Task EnqueueForwarded(IEventForwarder forwarder, object @event, CancellationToken cancellation)
    {
        if (forwarder is IStoringForwarder { Stores: true })
        {
            return Forward(forwarder, @event, cancellation);
        }

        var queued = QueuedEvent.For(@event, token => forwarder.ForwardAsync(Name, @event, token));
        if (!PendingCommit.Exists)
        {
            return Queue.AddAsync(queued, cancellation);
        }

        // The forwarder could not see the transaction from the queue's worker.
        PendingCommit.Then(() => Queue.AddAsync(queued, default));
        return Task.CompletedTask;
    }

    private Task StoreAsync(Route route, object @event, CancellationToken cancellation) =>
        route.Durable.Length == 0 ? Task.CompletedTask : _subscriptions.Store!.StoreAsync(@event, route.Durable, cancellation);

    private async Task StoreAndEnqueueAsync(Route route, object @event, CancellationToken cancellation)
    {
        await StoreAsync(route, @event, cancellation).ConfigureAwait(false);
        if (route.Called.Length > 0)
        {
            await EnqueueCalls(route, @event, cancellation).ConfigureAwait(false);
        }
    }

    private Task EnqueueCalls(Route route, object @event, CancellationToken cancellation) => route.IsUnhandled
        ? EnqueueUnhandled(@event, cancellation)
        : Queue.AddAsync(QueuedEvent.For(Host, @event, Defer(route, @event, isQueued: true)), cancellation);

    // It may have a subscriber by the time that its turn comes.
    private Task EnqueueUnhandled(object @event, CancellationToken cancellation) =>
        Queue.AddAsync(QueuedEvent.For(@event, token => PublishAsync(@event, token)), cancellation);

    private Task StoreAndCall(Route route, in Publication publication) =>
        route.Durable.Length == 0 ? Call(route, publication) : Delivery.HoldCommit(StoreAndCallAsync(route, publication));

    private async Task StoreAndCallAsync(Route route, Publication publication)
    {
        await StoreAsync(route, publication.Event, publication.Cancellation).ConfigureAwait(false);
        await Call(route, publication).ConfigureAwait(false);
    }

    private Task Call(Route route, in Publication publication)
    {
        if (route.Called.Length > 0)
        {
            return Delivery.RunAsync(Host, Defer(route, publication.Event, isQueued: false), publication);
        }

        return route.IsUnhandled ? Unhandled(publication.Event, publication.Cancellation) : Task.CompletedTask;
    }

    private Task Unhandled(object @event, CancellationToken cancellation)
    {
        if (@event is not UnhandledEvent unhandled)
        {
            return PublishAsync(new UnhandledEvent(@event), cancellation);
        }

        Host.Log.Debug($"Nothing subscribes to {TypeNames.Of(unhandled.Event.GetType()):@eventType}");
        return Task.CompletedTask;
    }

    /// <summary>Leaves to the transaction those that wait for its commit, and returns the others.</summary>
    private Subscriber[] Defer(Route route, object @event, bool isQueued)
    {
        if (!route.WaitsForCommit || !PendingCommit.Exists)
        {
            return route.Called;
        }

        DeliverAfterCommit(QueuedEvent.For(Host, @event, route.AfterCommit), isQueued || PendingCommit.IsOfScope);
        return route.BeforeCommit;
    }

    private void DeliverAfterCommit(QueuedEvent later, bool isQueued) =>
        PendingCommit.Then(() => isQueued ? Queue.AddAsync(later, default) : later.DeliverAsync(default));
}
