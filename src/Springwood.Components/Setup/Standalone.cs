using Springwood.CompilerServices;

namespace Springwood.Components;

/// <summary>Builds and starts a container that has no host.</summary>
internal static class Standalone
{
    /// <summary>It works on a copy, so that the collection can be built again.</summary>
    public static (ServiceProvider Provider, ComponentContext Context) Build(
        IServiceCollection given, ServiceProviderOptions? options, Assembly?[] application, ComponentContext? parent = null)
    {
        IServiceCollection services = new ServiceCollection();
        services.ReplaceAll([.. given]);
        UnwiredGuard.Remove(services);
        var setup = ComponentSetup.Of(services);
        if (setup.Configuration is null)
        {
            setup.Application = application;
        }

        setup.Advice = parent?.Advice ?? SpringwoodPartAttribute.CreateAll<IAdviceBinder>(application).FirstOrDefault()
            ?? setup.Advice;
        if (parent is not null)
        {
            Inherit(parent, services, setup);
        }

        BuiltIns.AddServices(services, setup);
        BuiltIns.Finish(services, setup);
        setup.Advice?.AddServices(services);
        var wiring = new Wiring(setup, services, setup.Configuration ?? SettingsOf(services));
        wiring.UseMicrosoftContainer();
        return (services.BuildServiceProvider(options ?? new()), wiring.Context);
    }

    public static async Task<ServiceProvider> StartAsync(
        (ServiceProvider Provider, ComponentContext Context) built, CancellationToken cancellation)
    {
        try
        {
            built.Context.Prepare(built.Provider);
            await built.Context.Startup.StartAsync(cancellation).ConfigureAwait(false);
            return built.Provider;
        }
        catch
        {
            await built.Provider.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>A component's continuation must not need the thread that waits for it.</summary>
    public static ServiceProvider Start((ServiceProvider Provider, ComponentContext Context) built)
    {
        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            return StartAsync(built, CancellationToken.None).GetAwaiter().GetResult();
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }
    }

    private static void Inherit(ComponentContext parent, IServiceCollection services, ComponentSetup setup)
    {
        if (!ContainerProbe.IsStockFit)
        {
            throw new NotSupportedException(
                $"A child would dispose its parent's services in {typeof(ServiceProvider).Assembly.GetName()}. "
                + "Update Springwood.");
        }

        var inherited = Inheritance.From(parent).Select(descriptor => BuiltIns.InChild(descriptor, parent.Root));
        services.ReplaceAll([.. inherited, Inheritance.ScopeOf(parent.Root), .. services]);
        if (parent.Root.GetService<ComponentSetup>() is { } parents)
        {
            setup.EnvironmentName = parents.EnvironmentName;
            foreach (string profile in parents.Options.Profiles)
            {
                setup.Options.Profiles.Add(profile);
            }
        }
    }

    private static IConfiguration SettingsOf(IServiceCollection services)
    {
        var descriptor = services.LastOrDefault(d => d.ServiceType == typeof(IConfiguration) && !d.IsKeyedService);
        if (descriptor is null)
        {
            return new ConfigurationBuilder().Build();
        }

        return descriptor.ImplementationInstance as IConfiguration
            ?? services.BuildServiceProvider().GetRequiredService<IConfiguration>();
    }
}
