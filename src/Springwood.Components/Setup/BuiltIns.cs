using Microsoft.Extensions.DependencyInjection.Extensions;
using Springwood.Messaging;

namespace Springwood.Components;

/// <summary>The one place that names what each container has: its post-processors and their services.</summary>
internal static class BuiltIns
{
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
        services.AddSingleton(_ => new ScheduledJobs());

        // The buses know their container by this object. Autofac gives each factory another.
        services.TryAddSingleton(root => new EventBuses(root.GetRequiredService<ComponentContext>().Root));
        services.TryAddSingleton<IEventBus>(root => root.GetRequiredService<EventBuses>()[null]);
        services.TryAddKeyedSingleton<IEventBus>(
            KeyedService.AnyKey, (root, name) => root.GetRequiredService<EventBuses>()[$"{name}"]);
    }
}
