namespace Springwood.Components;

/// <summary>What has been said about components while a service collection is filled.</summary>
internal sealed class ComponentSetup
{
    private readonly ServiceDescriptor _anchor;
    private HashSet<ComponentSetup>? _absorbed;

    private ComponentSetup() => _anchor = ServiceDescriptor.Singleton(new Anchor());

    public ComponentOptions Options { get; } = new();

    public List<Decorator> Decorators { get; } = [];

    public Dictionary<Type, Func<InjectionPoint, IServiceProvider, object?>> InjectionFactories { get; } = [];

    /// <summary>The assemblies whose components, and whose references' components, are taken.</summary>
    public Assembly?[] Application { get; set; } = [];

    public IAdviceBinder? Advice { get; set; }

    /// <summary>A host's settings. While there are none, components have no descriptors.</summary>
    public IConfiguration? Configuration { get; set; }

    public string? EnvironmentName { get; set; }

    public Placeholders? Placeholders { get; private set; }

    /// <summary>Registrations that are kept only if Springwood has something to do for them: controllers.</summary>
    public HashSet<ServiceDescriptor> Tentative => field ??= [];

    /// <summary>Registrations that are kept only if no component serves their type: clients of remote endpoints.</summary>
    public HashSet<ServiceDescriptor> Fallbacks => field ??= [];

    /// <summary>Adds what is needed only if Springwood makes some of the services.</summary>
    public Action<IServiceCollection>? WhenWired { get; set; }

    /// <summary>Whether the application has asked for something in code.</summary>
    public bool IsConfigured { get; set; }

    /// <summary>Whether the collection is that of one of .NET's own builders, which will have it wired as it builds.</summary>
    public bool WillBeWired { get; set; }

    /// <summary>Whether a host has read it for the last time.</summary>
    public bool IsClosed { get; set; }

    /// <summary>Whether Microsoft's container takes untracked descriptors.</summary>
    public Func<bool> IsContainerFit { get; set; } = () => ContainerProbe.IsStockFit;

    public List<ComponentCatalog> Catalogs() => ComponentCatalog.Reachable([.. Options.Assemblies, .. Application]);

    /// <summary>That of a collection. One that has come with another collection's descriptors is merged into it.</summary>
    public static ComponentSetup Of(IServiceCollection services)
    {
        var found = services.Where(descriptor => descriptor.ServiceType == typeof(ComponentSetup)).ToList();
        if (found.Count == 0)
        {
            var added = new ComponentSetup();
            services.AddSingleton(added);
            return added;
        }

        // A host's own knows the application.
        var kept = found.Find(descriptor => SetupOf(descriptor).EnvironmentName is not null) ?? found[0];
        var setup = SetupOf(kept);
        foreach (var other in found.Where(descriptor => descriptor != kept))
        {
            services.Remove(other);
            setup.Absorb(SetupOf(other));
        }

        return setup;

        static ComponentSetup SetupOf(ServiceDescriptor descriptor) => (ComponentSetup)descriptor.ImplementationInstance!;
    }

    public ComponentContext NewContext(IServiceCollection services, ContainerPlan plan)
    {
        var context = new ComponentContext(services, plan) { Advice = Advice, Decorators = [.. Decorators] };
        foreach (var (type, factory) in InjectionFactories)
        {
            context.InjectionFactories[type] = factory;
        }

        return context;
    }

    /// <summary>Components win over what is registered before this place, and lose to what comes after it.</summary>
    public void Place(IServiceCollection services)
    {
        if (!services.Contains(_anchor))
        {
            services.Add(_anchor);
        }

        if (Configuration is not null && (IsConfigured || Catalogs().Count > 0))
        {
            (Placeholders ??= new()).Put(services, _anchor, Select(Configuration));
        }
    }

    public int PlaceIn(IList<ServiceDescriptor> services) => services.IndexOf(_anchor) + 1;

    public Selection Select(IConfiguration configuration) => new Selection(
        Options,
        Catalogs(),
        new(configuration, EnvironmentName ?? Environment.GetEnvironmentVariable("DOTNET_ENVIRONMENT"), Options.Profiles))
            .AddDeclared();

    /// <summary>
    /// Whether the container needs more than it can do itself. Most of an application without components ends here.
    /// </summary>
    public bool IsNeeded(IServiceCollection services, IConfiguration configuration)
    {
        foreach (var descriptor in services)
        {
            var type = descriptor.DeclaredType();
            if (type.IsAssignableTo(typeof(IComponentPostProcessor))
                || (!TypeNames.IsPlatform(type) && (AsksForItself(descriptor) || DefinitionHooks.IsHook(type)))
                || descriptor.ServiceType == typeof(IDefinitionSource) || descriptor.ServiceType == typeof(IDefinitionProcessor))
            {
                return true;
            }
        }

        return IsConfigured || Catalogs().Count > 0 || configuration.GetSection(ComponentEnvironment.Section).GetChildren().Any();

        bool AsksForItself(ServiceDescriptor descriptor) => ComponentCatalog.IsMarked(descriptor.DeclaredType())
            || (descriptor.Class() is { } type && (Advice?.IsAdvised(type) == true || Constructors.AllNeed(type, IsPlainLogger)));

        bool IsPlainLogger(Type type) =>
            type == typeof(ILogger) && !services.Any(d => d.ServiceType == type && !d.IsKeyedService);
    }

    private void Absorb(ComponentSetup other)
    {
        // A collection that is built twice brings the same one again.
        if (other == this || !(_absorbed ??= []).Add(other))
        {
            return;
        }

        Options.Absorb(other.Options);
        Decorators.AddRange(other.Decorators);
        foreach (var (type, factory) in other.InjectionFactories)
        {
            InjectionFactories[type] = factory;
        }

        Advice ??= other.Advice;
        IsConfigured |= other.IsConfigured;
    }

    private sealed class Anchor;
}
