using Springwood.Components;

namespace Springwood.Messaging;

/// <summary>Sends the configured event types through a broker, and gives what comes from there to the same subscribers.</summary>
internal sealed class BrokerForwarder(Messenger messenger, IServiceProvider root) : IEventForwarder, IStoringForwarder
{
    private readonly ForwardRule[] _rules = ForwardRule.Read(messenger);

    public bool Stores => messenger.Outbox is not null;

    public bool Forwards(string? bus, Type eventType) => Array.Exists(_rules, rule => rule.Matches(bus, eventType));

    public Task ForwardAsync(string? bus, object @event, CancellationToken cancellationToken)
    {
        var rule = _rules.First(each => each.Matches(bus, @event.GetType()));
        var broker = messenger.Broker(rule.Broker);
        var message = messenger.Compose(rule.Topic, rule.KeyOf(@event), @event, @event.GetType());
        if (messenger.Outbox is { } outbox)
        {
            return outbox.StoreAsync(Messenger.KeyOf(rule.Broker), message, @event, cancellationToken);
        }

        if (TransactionHooks.Current is not { } transaction)
        {
            return messenger.SendAsync(broker, message, cancellationToken);
        }

        // A subscriber elsewhere cannot wait for this commit, nor see what comes before it.
        transaction.AfterCommit(() => messenger.SendAsync(broker, message, CancellationToken.None));
        return Task.CompletedTask;
    }

    /// <summary>
    /// One for each rule whose event has a subscriber here. Without one, this process would take others' messages.
    /// </summary>
    public IEnumerable<Listener> Listeners(IEnumerable<(ComponentMember Member, SubscribeAttribute Attribute)> subscribers)
    {
        foreach (var rule in _rules)
        {
            messenger.Broker(rule.Broker);
            Type[] taken =
                [.. subscribers.Where(each => each.Attribute.Bus == rule.Bus)
                    .Select(each => each.Member.Parameters[0].ParameterType)];
            if ((taken.FirstOrDefault(type => rule.Matches(rule.Bus, type)) ?? Search(rule)) is not { } type)
            {
                messenger.Log.Warn($"{rule.Place:@setting} names {rule.Event:@eventType}, but no such class is loaded");
                continue;
            }

            rule.KeyProperty(type);
            if (taken.Any(wanted => wanted.IsAssignableFrom(type)))
            {
                var bus = root.GetRequiredService<EventBuses>()[rule.Bus];
                yield return Listener.Of(
                    messenger, root, $"The subscribers of {type.Name}", type, rule.Listening,
                    (@event, info, _, token) => DeliverAsync(bus, rule, @event!, info, token),
                    serializer: EventJson.SerializerOf(root));
            }
        }
    }

    private async ValueTask DeliverAsync(EventBus bus, ForwardRule rule, object @event, MessageInfo info, CancellationToken token)
    {
        if (bus.DurableFor(@event) is { Length: > 0 } durable)
        {
            string listener = $"{messenger.InboxNameOf(rule.Listening)}/{rule.Bus}";
            await messenger.Outbox!.StoreOnceAsync(listener, info.Id, @event, durable, token).ConfigureAwait(false);
        }

        await bus.DeliverToOthersAsync(@event, token).ConfigureAwait(false);
    }

    [UnconditionalSuppressMessage(
        "Trimming", "IL2026", Justification = "A class that has been trimmed is published by nobody here.")]
    private static Type? Search(ForwardRule rule)
    {
        return AppDomain.CurrentDomain.GetAssemblies().Where(IsApplications).SelectMany(TypesOf)
            .FirstOrDefault(type => rule.Matches(rule.Bus, type));

        static bool IsApplications(Assembly assembly) => assembly.GetName().Name?.Split('.')[0] is not ("System" or "Microsoft");

        static IEnumerable<Type> TypesOf(Assembly assembly)
        {
            try
            {
                return assembly.GetTypes();
            }
            catch (ReflectionTypeLoadException partly)
            {
                return partly.Types.OfType<Type>();
            }
        }
    }
}
