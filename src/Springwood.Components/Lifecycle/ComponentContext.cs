using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Springwood.Components;

/// <summary>What Springwood keeps for one container.</summary>
internal sealed class ComponentContext
{
    private const string LoggerName = "Springwood.Components";

    private readonly ConcurrentDictionary<Type, MemberInjection[]> _injections = new();
    private readonly ConcurrentDictionary<Type, Binding> _adopted = new();
    private readonly ConcurrentDictionary<string, bool> _warned = new();
    private readonly Lock _preparing = new();
    private IServiceProvider? _root;
    private ExceptionDispatchInfo? _failure;
    private bool _hasBegun;

    public ComponentContext(IServiceCollection services, ContainerPlan plan)
    {
        Services = services;
        Registry = new(this, plan);
        Startup = new(this);
        Processors = new(this, []);
        InjectionFactories[typeof(ILogger)] = static (point, scope) =>
            scope.GetService<ILoggerFactory>()?.CreateLogger(point.OwnerType) ?? Loggers.Get(point.OwnerType);
    }

    public IServiceCollection Services { get; }

    public IAdviceBinder? Advice { get; init; }

    public Decorator[] Decorators { get; init; } = [];

    /// <summary>Factories that are told the injection point. They serve a type that has no registration.</summary>
    public Dictionary<Type, Func<InjectionPoint, IServiceProvider, object?>> InjectionFactories { get; } = [];

    public Registry Registry { get; }

    public Startup Startup { get; }

    public Processors Processors { get; set; }

    public Children Children => LazyInitializer.EnsureInitialized(ref field, () => new(this));

    public ComponentScopes Scopes => LazyInitializer.EnsureInitialized(ref field, () => new(Root, OwnScopeKinds(), () => Log));

    public Singletons Singletons { get; } = new();

    public Lock CycleGate { get; } = new();

    /// <summary>
    /// Classes with an asynchronous <c>[PostConstruct]</c> that are no components, and that a factory may return.
    /// </summary>
    public Type[] AsyncClasses { get; set; } = [];

    /// <summary>Classes with subscribers, jobs or listeners that are no components, and that a factory may return.</summary>
    public Type[] ListeningClasses { get; set; } = [];

    public IContainerChecks? Checks { get; set; }

    /// <summary>What was left undone, to be logged once there is a logger.</summary>
    public List<string> Warnings { get; } = [];

    public IServiceProvider Root => _root!;

    public ILogger Log { get; private set; } = Loggers.Get(LoggerName);

    public ComponentContext Attach(IServiceProvider root)
    {
        _root = root;
        return this;
    }

    /// <summary>Builds the post-processors and checks the dependencies, before the first instance is made.</summary>
    /// <param name="scope">Any scope.</param>
    /// <param name="wanted">What is about to be made, perhaps for a post-processor.</param>
    public void Prepare(IServiceProvider scope, Binding? wanted = null)
    {
        lock (_preparing)
        {
            _failure?.Throw();
            if (!_hasBegun)
            {
                _hasBegun = true;
                scope.GetRequiredService<ComponentContext>();
                PrepareOnce();
            }
            else if (wanted is not null && !Processors.IsComplete)
            {
                Processors.BuildAhead(wanted);
            }
        }
    }

    public object Inject(object target, IServiceProvider scope)
    {
        var injections = _injections.GetOrAdd(
            target.GetType(),
            static (type, registry) => MemberInjection.Plan(type, MarkedMembers.Of(type).Injected, new(registry, null)),
            Registry);
        foreach (var injection in injections)
        {
            injection.Apply(target, scope, null);
        }

        return target;
    }

    /// <summary>What stands for a class whose objects the application makes itself.</summary>
    public Binding BindingOfAdopted(Type type) => _adopted.GetOrAdd(type, static (each, own) => own.NewAdopted(each), this);

    /// <summary>The advice of what a session or the like has made takes its services from the current request.</summary>
    public void BindAdvice(object instance, IServiceProvider scope) =>
        Advice?.Bind(instance, _root is not null && Scopes.NameOf(scope) is not null ? _root : scope);

    public void WarnOnce(string warning)
    {
        if (_warned.TryAdd(warning, true))
        {
            Log.Warn($"{warning}");
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2067", Justification = Trimming.Kept)]
    private Binding NewAdopted(Type type)
    {
        var definition =
            new ComponentDefinition(type) { Scope = null, Lifetime = ServiceLifetime.Transient, Origin = "made by hand" };
        var plan = new ComponentPlan(definition, Handling.Declared) { IsProcessable = true, IsMadeByHand = true };
        return new(this, plan, type, null);
    }

    // From the descriptors, so that a container with none of them resolves nothing.
    private IEnumerable<ScopeKind> OwnScopeKinds() =>
        Services.Where(descriptor => descriptor.ServiceType == typeof(ScopeKind)).Select(descriptor => descriptor.Instance())
            .OfType<ScopeKind>();

    private void PrepareOnce()
    {
        try
        {
            Checks?.CheckContainer(Root);
            _ = Scopes;
            Processors.Build();
            Log = Root.GetService<ILoggerFactory>()?.CreateLogger(LoggerName) ?? Log;
            foreach (string warning in Warnings)
            {
                Log.Warn($"{warning}");
            }

            Binding[] bindings = [.. Registry.Plans
                .Where(plan => plan is { IsManaged: true, IsReplaced: false, Definition.IsOpen: false })
                .Where(plan => plan.Definition.Key != KeyedService.AnyKey)
                .Select(plan => Registry.Bind(plan.Definition))];
            var graph = new DependencyGraph();
            Startup.Order = graph.Check(bindings);
            Checks?.CheckRegistrations(this, graph.NeedScope());
            foreach (var lifecycle in bindings.Where(binding => !binding.IsAlias).Select(binding => binding.Lifecycle))
            {
                foreach (var processor in lifecycle.Processors)
                {
                    processor.OnRegistered(lifecycle.Info);
                }
            }
        }
        catch (Exception exception)
        {
            _failure = ExceptionDispatchInfo.Capture(exception);
            Destruction.Wait(new(Singletons.DestroyDeclaredAsync()));
            throw;
        }
    }
}
