using System.Collections.Concurrent;

namespace Springwood.Components;

/// <summary>
/// A bus in this process. Take it from <see cref="EventBuses"/> to subscribe by hand, or to deliver for a broker.
/// </summary>
public sealed class EventBus : IEventBus
{
    private readonly Lock _lock = new();
    private readonly EventBuses _owner;
    private Subscriber[] _subscribers = [];
    private volatile Routes _routes = new([]);

    internal EventBus(string? name, EventBuses owner, IServiceProvider root)
    {
        Name = name;
        _owner = owner;
        Host = new(root);
        Queue = new(this, root.GetService<IConfiguration>());
    }

    /// <summary>Its name, or null for the default one.</summary>
    public string? Name { get; }

    internal EventQueue Queue { get; }

    internal EventHost Host { get; }

    /// <inheritdoc/>
    public Task PublishAsync(object @event, CancellationToken cancellationToken = default)
    {
        var route = RouteOf(@event);
        if (route.IsPlain)
        {
            return Delivery.RunAsync(Host, route.All, new(@event, null, cancellationToken));
        }

        return route.Forwarder is { } forwarder
            ? forwarder.ForwardAsync(Name, @event, cancellationToken)
            : DeliverHere(route, new(@event, null, cancellationToken));
    }

    /// <inheritdoc/>
    public Task EnqueueAsync(object @event, CancellationToken cancellationToken = default)
    {
        var route = RouteOf(@event);
        var now = route.Forwarder is null && route.All.Length > 0 ? Defer(route, @event, isQueued: true) : null;
        var queued = new QueuedEvent(
            token => now is null ? PublishAsync(@event, token) : Delivery.RunAsync(Host, now, new(@event, null, token)));
        if (route.Forwarder is null || TransactionHooks.Current is not { } transaction)
        {
            return Queue.AddAsync(queued, cancellationToken);
        }

        // The forwarder could not see the transaction from the queue's worker.
        transaction.AfterCommit(() => Queue.AddAsync(queued, default));
        return Task.CompletedTask;
    }

    /// <summary>
    /// Calls this process's subscribers, whatever forwarders there are. Their failures are not logged but thrown, once all have
    /// run, so that the caller can try again.
    /// </summary>
    public async Task DeliverAsync(object @event, CancellationToken cancellationToken = default)
    {
        List<Exception> failures = [];
        await DeliverHere(RouteOf(@event), new(@event, failures, cancellationToken)).ConfigureAwait(false);
        if (failures.Count > 0)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(
                failures is [var only] ? only : new AggregateException(failures));
        }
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
        subscriber.Lock = subscriber.TakesTurnsBy is { } owner ? SubscriberLock.Of(owner) : null;
        Change(all => [.. all, subscriber]);
        return new Subscription(this, subscriber);
    }

    private void Change(Func<Subscriber[], Subscriber[]> change)
    {
        lock (_lock)
        {
            _routes = new(_subscribers = change(_subscribers));
        }
    }

    private Route RouteOf(object @event)
    {
        ArgumentNullException.ThrowIfNull(@event);
        var routes = _routes;
        var type = @event.GetType();
        return routes.Last is { } last && last.Type == type
            ? last
            : routes.Last = routes.GetOrAdd(type, NewRoute, (this, routes));

        static Route NewRoute(Type type, (EventBus Bus, Routes Routes) at) => new(
            type,
            [.. at.Routes.Subscribers.Where(each => each.EventType.IsAssignableFrom(type)).OrderBy(each => each.Order)],
            at.Bus._owner.FindForwarders().FirstOrDefault(forwarder => forwarder.Forwards(at.Bus.Name, type)));
    }

    private Task DeliverHere(Route route, in Publication publication) => route.All.Length == 0
        ? Unhandled(publication.Event, publication.Cancellation)
        : Delivery.RunAsync(Host, Defer(route, publication.Event, isQueued: false), publication);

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
        if (route.IsPlain || TransactionHooks.Current is not { } transaction)
        {
            return route.All;
        }

        var later = new QueuedEvent(
            token => Delivery.RunAsync(Host, Array.FindAll(route.All, each => each.AfterCommit), new(@event, null, token)));
        transaction.AfterCommit(() => isQueued ? Queue.AddAsync(later, default) : later.DeliverAsync(default));
        return Array.FindAll(route.All, each => !each.AfterCommit);
    }

    private sealed class Route(Type type, Subscriber[] all, IEventForwarder? forwarder)
    {
        public Type Type => type;

        public Subscriber[] All { get; } = all;

        public IEventForwarder? Forwarder { get; } = forwarder;

        public bool IsPlain { get; } = forwarder is null && all.Length > 0 && !Array.Exists(all, each => each.AfterCommit);
    }

    /// <summary>The routes for one set of subscribers. A change of subscribers starts a new one.</summary>
    private sealed class Routes(Subscriber[] subscribers) : ConcurrentDictionary<Type, Route>(1, 1)
    {
        public Subscriber[] Subscribers => subscribers;

        public Route? Last { get; set; }
    }

    private sealed class Subscription(EventBus bus, Subscriber subscriber) : IDisposable
    {
        public void Dispose() => bus.Change(all => Array.FindAll(all, each => each != subscriber));
    }
}
