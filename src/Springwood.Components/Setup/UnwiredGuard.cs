using Microsoft.Extensions.Hosting;

namespace Springwood.Components;

/// <summary>
/// Keeps a collection that Springwood never gets to wire from running as if nothing had been asked for. Wiring takes these
/// descriptors out again, so they act only in a container that was built some other way.
/// </summary>
internal static class UnwiredGuard
{
    private const string Fix =
        "Call AddSpringwood() on a host's builder, or UseSpringwood() on an IHostBuilder, and have .NET build that host. With no "
        + "host, call BuildSpringwoodProvider().";

    /// <summary>Has a host refuse to start without the components or decorators that it was to have.</summary>
    public static void GuardStart(IServiceCollection services, ComponentSetup setup)
    {
        if (!services.Any(descriptor => descriptor is StartGuard))
        {
            services.Add(new StartGuard(setup));
        }
    }

    /// <summary>Has any container say, as it is built, that it lacks what was asked for.</summary>
    public static void GuardBuild(IServiceCollection services, ComponentSetup setup)
    {
        if (!services.Any(descriptor => descriptor is BuildGuard))
        {
            HashSet<string> warned = [];
            services.Add(new BuildGuard(new WatchedType(() =>
            {
                if (CheckBuild(services, setup) is { } warning && warned.Add(warning))
                {
                    Warn(warning);
                }
            })));
        }
    }

    /// <summary>Has the registrations so far of a decorated service refuse to be resolved.</summary>
    public static void GuardService(IServiceCollection services, ComponentSetup setup, Decorator decorator)
    {
        // Frameworks look for their own services by class. And only advice is worth refusing a provider that precedes its host.
        if (TypeNames.IsDotNet(decorator.Service) || (setup.WillBeWired && !decorator.IsAdvice))
        {
            return;
        }

        for (int i = 0; i < services.Count; i++)
        {
            if (services[i] is { IsKeyedService: false, ServiceType.IsGenericTypeDefinition: false } descriptor
                && IsExposed(descriptor, setup, decorator))
            {
                services[i] = new ServiceGuard(descriptor, decorator);
            }
        }
    }

    /// <summary>Refuses an advised service that was registered after the wiring, and warns of a decorated one.</summary>
    public static void CheckLate(IEnumerable<ServiceDescriptor> late, ComponentSetup setup)
    {
        foreach (var decorator in setup.Decorators.Where(each => late.Any(descriptor => each.Matches(descriptor.ServiceType))))
        {
            string text = $"There is {decorator}, but a registration of that service came after Springwood had wired the host, "
                + "as in ConfigureContainer, and would lack it. Register it on builder.Services.";
            if (decorator.IsAdvice)
            {
                throw new InvalidOperationException(text);
            }

            Warn(text);
        }
    }

    /// <summary>Guards what was decorated before a host came as if that had come first.</summary>
    public static void GuardAgain(IServiceCollection services, ComponentSetup setup)
    {
        RestoreServices(services);
        foreach (var decorator in setup.Decorators)
        {
            GuardService(services, setup, decorator);
        }
    }

    /// <summary>Puts the guarded registrations back as they were written.</summary>
    public static void RestoreServices(IServiceCollection services)
    {
        for (int i = 0; i < services.Count; i++)
        {
            if (services[i] is ServiceGuard guard)
            {
                services[i] = guard.Original;
            }
        }
    }

    public static void Remove(IServiceCollection services)
    {
        RestoreServices(services);
        for (int i = services.Count - 1; i >= 0; i--)
        {
            if (services[i] is StartGuard or BuildGuard)
            {
                services.RemoveAt(i);
            }
        }
    }

    // A component's placeholder refuses by itself, unless it is an open generic.
    private static bool IsExposed(ServiceDescriptor descriptor, ComponentSetup setup, Decorator decorator) =>
        descriptor is not ServiceGuard && decorator.Matches(descriptor.ServiceType)
        && (setup.Placeholders?.Contains(descriptor) != true || descriptor.ServiceType.IsGenericTypeDefinition);

    private static string Unwired(object lost) => $"There is {lost}, but this container was built without Springwood. {Fix}";

    /// <summary>Throws if a decorated service would be handed out bare, and else gives a warning or null.</summary>
    private static string? CheckBuild(IServiceCollection services, ComponentSetup setup)
    {
        // These have no guard in their place: above all keyed and open ones, and those that came after their decorator.
        var lost = setup.Decorators.Find(decorator => services.Any(descriptor => IsExposed(descriptor, setup, decorator)));
        if (!setup.WillBeWired)
        {
            return lost is null
                ? Unwired("a call of AddComponents, AddDecorator, AddInjectionFactory or Advise")
                : throw new InvalidOperationException(Unwired(lost));
        }

        // A provider that is built by hand before its host is a common way to read a setting, and must go on working.
        return lost is null
            ? null
            : $"There is {lost}, which a provider that is built before its host lacks. Take the service from the host.";
    }

    private static void Warn(string text) => StatusChannel.Process.Report(new(StatusLevel.Warning, text));

    private sealed class StartGuard(ComponentSetup setup)
        : ServiceDescriptor(typeof(IHostedService), new StartCheck(setup));

    private sealed class StartCheck(ComponentSetup setup) : IHostedLifecycleService
    {
        // Before any hosted service, such as a web server, has started.
        public Task StartingAsync(CancellationToken cancellationToken)
        {
            if (setup.Decorators is [var decorator, ..])
            {
                throw new InvalidOperationException(Unwired(decorator));
            }

            bool hasComponents = setup.Configuration is not null && setup.Catalogs().Count > 0;
            if (setup.IsConfigured || hasComponents)
            {
                throw new InvalidOperationException(
                    $"This host was built without Springwood, so its components would not start, nor its jobs run. {Fix}");
            }

            Warn($"This host was built without Springwood, so its packages are only partly set up. {Fix}");
            return Task.CompletedTask;
        }

        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "The watched type keeps its class's members.")]
    private sealed class BuildGuard(Type watched) : ServiceDescriptor(typeof(BuildMark), watched, ServiceLifetime.Transient);

    private sealed class BuildMark;

    /// <summary>A container has no event for its build, but then asks of each class whether it is abstract.</summary>
    private sealed class WatchedType(Action onBuild) : TypeDelegator(typeof(BuildMark))
    {
        protected override TypeAttributes GetAttributeFlagsImpl()
        {
            onBuild();
            return base.GetAttributeFlagsImpl();
        }
    }

    private sealed class ServiceGuard(ServiceDescriptor original, Decorator decorator)
        : ServiceDescriptor(original.ServiceType, FactoryFor(original, decorator), original.Lifetime)
    {
        public ServiceDescriptor Original => original;

        // The factory names the original's class, so that TryAddEnumerable still knows it.
        private static Func<IServiceProvider, object> FactoryFor(ServiceDescriptor original, Decorator decorator)
        {
            var type = original.DeclaredType();
            Func<IServiceProvider, object> make = scope => Make(original, decorator, scope);
            return type.IsValueType ? make : TypedValues.Of(type).Declare(make);
        }

        // Code that decorates a service may have taken this factory into a descriptor of its own, which has then been wired.
        private static object Make(ServiceDescriptor original, Decorator decorator, IServiceProvider scope)
        {
            if (scope.GetService<ComponentContext>()?.Checks is null)
            {
                throw new InvalidOperationException(Unwired(decorator));
            }

            return original.ImplementationInstance ?? original.ImplementationFactory?.Invoke(scope)
                ?? ActivatorUtilities.CreateInstance(scope, original.ImplementationType!);
        }
    }
}
