using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Springwood.CompilerServices;
using Springwood.Components;

namespace Springwood.Hosting;

/// <summary>
/// Takes one builder through the stages of its set-up. In each, logging goes first, then the parts, then components.
/// </summary>
internal sealed class HostSetup
{
    private readonly List<IHostPart> _parts;
    private readonly HostComponents _components;
    private readonly ProfileFiles _profiles;

    private HostSetup(IHostApplicationBuilder builder, Assembly? application, WatchedBuilder watched)
    {
        Watched = watched;
        Builder = builder;
        _profiles = new(builder.Configuration, builder.Environment.EnvironmentName);
        _profiles.Load(ComponentSetup.Of(builder.Services).Options.Profiles);
        Logging = LoggingSetup.Add(builder, application);
        _parts = SpringwoodPartAttribute.CreateAll<IHostPart>(application, Assembly.GetEntryAssembly());
        _components = new(builder, application);
    }

    public IHostApplicationBuilder Builder { get; }

    /// <summary>Held here, since its watcher holds it only weakly.</summary>
    public WatchedBuilder Watched { get; }

    public LoggingSetup Logging { get; }

    public bool IsFinished { get; private set; }

    public static HostSetup? Find(IServiceCollection services) =>
        services.FirstOrDefault(descriptor => descriptor.ServiceType == typeof(HostSetup))?.ImplementationInstance as HostSetup;

    public static HostSetup Add(IHostApplicationBuilder builder, Assembly? application, WatchedBuilder watched)
    {
        var setup = new HostSetup(builder, application, watched);
        builder.Services.AddSingleton(setup);
        watched.Setup = setup;
        foreach (var part in setup._parts)
        {
            part.Configure(builder);
        }

        setup._components.Configure(willBeWired: IsDotNets(builder));
        return setup;
    }

    /// <summary>Called when the application asks for its host, before a test tool changes the services.</summary>
    public void EndApplication() => _components.EndApplication(Builder.Services);

    /// <summary>Called when all services are registered, just before the container is built.</summary>
    public void Finish(IServiceCollection services)
    {
        IsFinished = true;
        _profiles.Load(ComponentSetup.Of(services).Options.Profiles);
        UnwiredGuard.RestoreServices(services);
        Logging.Finish(services);
        foreach (var part in _parts)
        {
            part.Finish(services);
        }

        _components.Finish(services);
    }

    /// <summary>Called after <see cref="Finish"/> if the container is Microsoft's.</summary>
    public void UseMicrosoftContainer() => _components.UseMicrosoftContainer();

    private static bool IsDotNets(IHostApplicationBuilder builder) =>
        (builder is HostBuilderAdapter adapter ? adapter.Adapted.GetType() : builder.GetType()).FullName
            is "Microsoft.Extensions.Hosting.HostApplicationBuilder" or "Microsoft.AspNetCore.Builder.WebApplicationBuilder"
            or "Microsoft.Extensions.Hosting.HostBuilder" or "Microsoft.AspNetCore.Builder.ConfigureHostBuilder";
}
