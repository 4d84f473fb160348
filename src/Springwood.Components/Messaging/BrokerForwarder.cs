using Springwood.Components;

namespace Springwood.Messaging;

/// <summary>Sends the configured event types through a broker, and gives what comes from there to the same subscribers.</summary>
internal sealed class BrokerForwarder(Messenger messenger, IServiceProvider root) : IEventForwarder
{
    private readonly ForwardRule[] _rules = ForwardRule.Read(messenger);

    public bool Forwards(string? bus, Type eventType) => Array.Exists(_rules, rule => rule.Matches(bus, eventType));

    public Task ForwardAsync(string? bus, object @event, CancellationToken cancellationToken)
    {
        var rule = _rules.First(each => each.Matches(bus, @event.GetType()));
        var send = messenger.Prepare(messenger.Broker(rule.Broker), rule.Topic, rule.KeyOf(@event), @event, @event.GetType());
        if (TransactionHooks.Current is not { } transaction)
        {
            return send(cancellationToken);
        }

        // A subscriber elsewhere cannot wait for this commit, nor see what comes before it.
        transaction.AfterCommit(() => send(CancellationToken.None));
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
                    messenger, root, $"The subscribers of {type.Name}", type, rule.Listening, (@event, _, _, token) =>
                        new(bus.DeliverAsync(@event!, token)));
            }
        }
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
