using System.Collections.Concurrent;
using System.Diagnostics;

namespace Springwood.Components;

/// <summary>Hands out a bound component's instance for a scope, and has it made if there is none yet.</summary>
internal sealed class Binding(ComponentContext context, ComponentPlan plan, Type type, object? key)
    : BoundComponent(plan, type, key)
{
    private readonly ServiceLifetime _lifetime = plan.Lifetime;
    private ConcurrentDictionary<Type, ClassLifecycle>? _otherLifecycles;
    private Instance? _singleton;
    private Instance? _startedAsync;
    private bool? _isAsync;

    public ComponentContext Context => context;

    public override IServiceProvider Root => context.Root;

    /// <summary>How deep it may ask for itself. A shared component has one instance, and so never may.</summary>
    public int MostRepeats { get; } =
        plan.IsComponent && plan.Lifetime != ServiceLifetime.Transient ? 0 : Step.MostRepeatsOf(plan.Lifetime);

    public Construction Construction => field ??= new(this, context.Registry);

    /// <summary>That of the declared type.</summary>
    public ClassLifecycle Lifecycle => field ?? Interlocked.CompareExchange(ref field, new(this, Type), null) ?? field;

    /// <summary>That of the declared type, and those of the classes that a factory has returned.</summary>
    public IEnumerable<ClassLifecycle> Lifecycles => [Lifecycle, .. _otherLifecycles?.Values ?? []];

    /// <summary>The aspects of its factory method.</summary>
    public Decoration? Advice { get; } = plan.Source.Advice is { } advice ? new(advice, context) : null;

    public Decoration[] Decorations => field ??=
    [
        .. context.Decorators.SelectMany(decorator => ServiceTypes.Select(decorator.For)).OfType<Decorator>()
            .Select(decorator => new Decoration(decorator, context)),
    ];

    public bool IsAsync => _isAsync ??= Plan.Source.Method is { IsAsync: true } || Lifecycle.Starters.Any(each => each.IsAsync)
        || (_lifetime == ServiceLifetime.Singleton && Plan.Source.IsOpaque && context.AsyncClasses.Any(Type.IsAssignableFrom));

    /// <summary>
    /// An ordinary singleton has no way to say so, but it is eager if its set-up has to be awaited. So is a factory's that may
    /// listen, since only the product shows which class it is, and whether it is another registration's.
    /// </summary>
    public override bool IsEager => Plan.IsEager
        || (Plan is { IsComponent: false, IsManaged: true, Definition.IsOpen: false, Lifetime: ServiceLifetime.Singleton }
            && (IsAsync || (Plan.Source.IsOpaque && MayListen)));

    /// <summary>Whether it is a factory for a marked class that is also registered as itself, which it then passes on.</summary>
    public bool IsAlias => Plan is { IsComponent: false, IsDeclared: true, Source.Factory: not null } && !IsEager
        && ServiceTypes[0] != Type && context.Registry.All(Type, null).Length > 0;

    /// <summary>The service types under which a factory may pass it on.</summary>
    public Type[] PassedOnAs => field ??=
    [
        .. context.Registry.Plans.Where(each => each is { IsManaged: true, Source.Factory: not null })
            .SelectMany(each => each.Definition.ServiceTypes).Where(service => service.IsAssignableFrom(Type)),
    ];

    /// <summary>Whether it refers to itself through properties, so that two threads must not begin at different ends.</summary>
    public bool IsInCycle { get; set; }

    /// <summary>The object of a cycle while it starts asynchronously, since no step is open across an await.</summary>
    public Instance? Unfinished { get; set; }

    public TimeSpan? StartTime { get; private set; }

    private bool MayListen => MarkedMembers.Of(Type).EntryPoints.Any()
        || (Plan.Source.Factory is not null && context.ListeningClasses.Any(Type.IsAssignableFrom));

    public ClassLifecycle LifecycleOf(Type actual) => actual == Type
        ? Lifecycle
        : LazyInitializer.EnsureInitialized(ref _otherLifecycles, static () => new())
            .GetOrAdd(actual, static (each, own) => new(own, each), this);

    public override object? Resolve(IServiceProvider scope, Type service) => InstanceIn(scope).As(service);

    public override object? ResolveTarget(IServiceProvider scope) => InstanceIn(scope).Target;

    public Instance InstanceIn(IServiceProvider scope, InjectionPoint? point = null)
    {
        var instance = Volatile.Read(ref _singleton) ?? Obtain(scope, point);
        BindingStep.NoteGiven(instance);
        return instance;
    }

    /// <summary>
    /// Makes the instance that a slot holds. The container calls this once for a singleton, and once in a scope.
    /// </summary>
    public Instance Fill(IServiceProvider scope)
    {
        if (_lifetime != ServiceLifetime.Singleton)
        {
            return Creation.Run(this, scope, null);
        }

        long start = Stopwatch.GetTimestamp();
        var instance = _startedAsync ?? Creation.Run(this, scope, null);
        StartTime ??= Stopwatch.GetElapsedTime(start);
        context.Singletons.Add(instance);
        return instance;
    }

    public async Task StartAsync(CancellationToken cancellation)
    {
        if (IsAsync && _startedAsync is null)
        {
            long start = Stopwatch.GetTimestamp();
            _startedAsync = await Creation.RunAsync(this, cancellation).ConfigureAwait(false);
            StartTime = Stopwatch.GetElapsedTime(start);
        }

        InstanceIn(context.Root);
    }

    private Instance Obtain(IServiceProvider scope, InjectionPoint? point)
    {
        if (!context.Processors.IsComplete)
        {
            context.Prepare(scope, this);
        }

        if (_lifetime == ServiceLifetime.Transient)
        {
            var made = Creation.Run(this, scope, point);
            return made.NeedsDestruction(isInRoot: scope == context.Root) ? Slot.Keep(scope, made) : made;
        }

        if (FindUnfinished(scope) is { } unfinished)
        {
            unfinished.EarlyHolder ??= (Step.Top as BindingStep)?.Made?.Lifecycle?.Info.ToString() ?? "another component";
            return unfinished;
        }

        if (Definition.Scope is not null)
        {
            return ObtainInOwnScope(scope);
        }

        return _lifetime == ServiceLifetime.Scoped ? Slot.Scoped(scope, this) : ObtainSingleton(scope);
    }

    private Instance ObtainInOwnScope(IServiceProvider scope) =>
        context.Scopes.InCurrent(this, scope, home => Slot.Scoped(home, this));

    /// <summary>The object that is being injected, if a cycle of members has come round to it.</summary>
    private Instance? FindUnfinished(IServiceProvider scope)
    {
        if (Step.Find(this) is BindingStep { Made: { } made } step
            && (_lifetime == ServiceLifetime.Singleton || step.Scope == scope))
        {
            return made;
        }

        return Step.Top?.Maker is Binding { IsInCycle: true } ? Unfinished : null;
    }

    private Instance ObtainSingleton(IServiceProvider scope)
    {
        if (IsAsync && _startedAsync is null)
        {
            context.Startup.Awaited = this;
            throw new InvalidOperationException(
                $"{Label} starts asynchronously, and was asked for before it had started. {HowToWait()}{Step.Trail()}");
        }

        if (!IsInCycle)
        {
            return TakeSingleton(scope);
        }

        lock (context.CycleGate)
        {
            return TakeSingleton(scope);
        }
    }

    private Instance TakeSingleton(IServiceProvider scope)
    {
        var instance = Slot.Singleton(scope, this);
        Volatile.Write(ref _singleton, instance);
        return instance;
    }

    private string HowToWait() => Plan switch
    {
        { IsReplaced: true } => "It does not start, since another was registered in its place. Ask for that one.",
        { IsProcessor: true } =>
            "A post-processor is built before anything can be awaited. Move that work to its StartAsync method.",
        _ when context.Processors.IsComplete => "Ask for it once the application has started, or take it as Lazy<T>.",
        _ => "A post-processor needs it, and is built before anything can be awaited. Take it there as Lazy<T>.",
    };
}
