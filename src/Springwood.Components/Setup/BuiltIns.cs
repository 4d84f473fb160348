using Microsoft.Extensions.DependencyInjection.Extensions;
using Springwood.Messaging;

namespace Springwood.Components;

/// <summary>The one place that names what each container has: its post-processors and their services.</summary>
internal static class BuiltIns
{
    private static readonly Func<IServiceProvider, object?, IEventBus> BusFactory =
        (scope, name) => scope.GetRequiredService<EventBuses>().For(scope, name?.ToString());

    public static ComponentDefinition[] Processors()
    {
        IComponentPostProcessor[] processors = [new SubscribeProcessor(), new ListenerProcessor(), new ScheduleProcessor()];
        return Array.ConvertAll(processors, processor => new ComponentDefinition(ServiceDescriptor.Singleton(processor)));
    }

    /// <summary>The services that exist with or without components.</summary>
    public static void AddServices(IServiceCollection services, ComponentSetup setup)
    {
        services.AddSingleton(root => setup.NewContext(services, ContainerPlan.Empty).Attach(root));
        services.AddSingleton(root => new ComponentReport(root.GetRequiredService<ComponentContext>()));
        services.AddSingleton(root => new ChildGuard(root.GetRequiredService<ComponentContext>().Children));
        services.AddSingleton(root => root.GetRequiredService<ComponentContext>().Scopes);
        services.AddSingleton(_ => new ScheduledJobs());

        // The buses know their container by this object. Autofac gives each factory another.
        services.TryAddSingleton(root => new EventBuses(root.GetRequiredService<ComponentContext>().Root));

        services.TryAdd(new BusDescriptor(null));
        services.TryAdd(new BusDescriptor(KeyedService.AnyKey));
        services.TryAddScoped(_ => new ScopeMarker());
    }

    /// <summary>
    /// Makes the buses transient, so that a singleton can take one, and one that is taken in a scope knows where to dispatch. A
    /// decorator may have state, so a bus that has one stays a singleton. Another library's has replaced our descriptor by now.
    /// </summary>
    public static void Finish(IServiceCollection services, ComponentSetup setup)
    {
        if (setup.Decorators.Exists(decorator => decorator.Matches(typeof(IEventBus))))
        {
            return;
        }

        for (int i = 0; i < services.Count; i++)
        {
            if (services[i] is BusDescriptor { ServiceKey: var key })
            {
                services[i] = new(typeof(IEventBus), key, BusFactory, ServiceLifetime.Transient);
            }
        }
    }

    /// <summary>
    /// What a child container makes of a descriptor that it inherits. A bus gets to know the child's scope too.
    /// </summary>
    public static ServiceDescriptor InChild(ServiceDescriptor inherited, IServiceProvider parent)
    {
        if (inherited.ServiceType != typeof(IEventBus) || Untracked.Real(inherited.Lifetime) != ServiceLifetime.Transient)
        {
            return inherited;
        }

        var fromParentsScope = inherited.Factory()!;
        return new(typeof(IEventBus), inherited.ServiceKey, Resolve, inherited.Lifetime);

        object Resolve(IServiceProvider scope, object? key)
        {
            if (scope == scope.GetRequiredService<ComponentContext>().Root)
            {
                return key is null ? parent.GetRequiredService<IEventBus>() : parent.GetRequiredKeyedService<IEventBus>(key);
            }

            object bus = fromParentsScope(scope, key);
            return (bus as EventBus)?.In(scope) ?? bus;
        }
    }

    private sealed class BusDescriptor(object? key)
        : ServiceDescriptor(typeof(IEventBus), key, BusFactory, ServiceLifetime.Singleton);
}
