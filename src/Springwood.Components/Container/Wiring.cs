using Springwood.Messaging;

namespace Springwood.Components;

/// <summary>
/// Turns a finished service collection and its components into the descriptors that the container is built from.
/// </summary>
internal sealed class Wiring
{
    private readonly IServiceCollection _services;
    private readonly ComponentContext _context;

    // What is written first suits any container. These are for Microsoft's alone.
    private readonly Dictionary<ServiceDescriptor, ServiceDescriptor> _untracked = [];
    private readonly ContainerChecks _checks = new();

    public Wiring(ComponentSetup setup, IServiceCollection services, IConfiguration configuration)
    {
        setup.Placeholders?.Take(services);

        // The definitions in a parent's settings are the parent's components.
        bool inheritsSettings = services.LastOrDefault(d => d.ServiceType == typeof(IConfiguration) && !d.IsKeyedService)
            is { } settings && Untracked.Is(settings.Lifetime);
        var components = setup.Select(configuration)
            .Complete(services.Where(d => !setup.Fallbacks.Contains(d)), ownsSettings: !inheritsSettings).All;
        setup.Fallbacks.RemoveWhere(fallback => IsServed(fallback.ServiceType, setup, components) && services.Remove(fallback));
        setup.Placeholders?.MarkReplaced(services, components);
        var entries = Entries(setup, services, components);
        (_services, _context) = (services, new(setup, services, entries, components));
        components.FindAll(each => !each.IsOut).ForEach(Adopt);

        ComponentDefinition[] processors = [.. _context.Registry.Definitions.Where(each => each.IsProcessor)];
        Type[] marked = [.. setup.Catalogs().SelectMany(catalog => catalog.Marked)];
        new Triage(_context, entries, processors).Decide(entries, marked);
        Lists.ManageSiblingsOfComposites(entries);
        var products = marked.Except(setup.Catalogs().SelectMany(catalog => catalog.Components)).ToList();
        _context.AsyncClasses = [.. products.Where(type => ClassModel.Of(type).Starters.Any(starter => starter.IsAsync))];
        _context.ListeningClasses = [.. products.Where(type => ClassModel.Of(type).Listens)];
        _context.Processors = new(_context, [.. BuiltIn().Concat(processors).Select(each => _context.Registry.Bind(each))]);
        CheckDecorators(entries);

        var primaries = Primaries(entries).ToList();
        var kept = entries.Where(entry => entry.Definition.IsManaged || !setup.Tentative.Contains(entry.Original!));
        Replace(
            services,
            [.. kept.Select(Describe), .. primaries, .. Slot.Descriptors(), ServiceDescriptor.Singleton(_context.Attach)]);
    }

    public ComponentContext Context => _context;

    public static void Replace(IServiceCollection services, List<ServiceDescriptor> descriptors)
    {
        services.Clear();
        descriptors.ForEach(services.Add);
    }

    /// <summary>Called once it is certain that the container is Microsoft's.</summary>
    public void UseMicrosoftContainer()
    {
        _context.Warnings.Clear();
        for (int i = 0; i < _services.Count; i++)
        {
            _services[i] = _untracked.GetValueOrDefault(_services[i], _services[i]);
        }

        Array.ForEach(_checks.Descriptors(), _services.Add);
        _context.Checks = _checks;
    }

    // The container promises one and the same list of keyed singletons, and keeps it only if it keeps them.
    private static bool StaysTracked(ComponentDefinition definition) =>
        definition is { IsDeclared: false, Key: not null, Lifetime: ServiceLifetime.Singleton, Factory: null }
        && !definition.ImplementationType.IsAssignableTo(typeof(IDisposable))
        && !definition.ImplementationType.IsAssignableTo(typeof(IAsyncDisposable));

    private static bool IsServed(Type service, ComponentSetup setup, List<ComponentDefinition> components) =>
        Entry.Of(components)
            .Any(entry => entry.Service == service && entry.Key is null && setup.Placeholders?.IsRemoved(entry) != true);

    private static IEnumerable<ComponentDefinition> BuiltIn() =>
        ((IComponentPostProcessor[])[new SubscribeProcessor(), new ListenerProcessor(), new ScheduleProcessor()])
            .Select(processor => new ComponentDefinition(ServiceDescriptor.Singleton(processor)) { IsManaged = true });

    private static List<Entry> Entries(ComponentSetup setup, IServiceCollection services, List<ComponentDefinition> components)
    {
        var options = new ServiceCollection();
        components.FindAll(each => !each.IsOut).ForEach(each => each.AddServices?.Invoke(options));
        var own = services.Where(d => !Untracked.Is(d.Lifetime)).Select(d => d.ServiceType).ToHashSet();
        List<Entry> entries = [.. services.Select(Ordinary)];
        entries.InsertRange(Math.Max(setup.PlaceIn(services), services.TakeWhile(d => Untracked.Is(d.Lifetime)).Count()),
        [
            .. options.Where(d => !(d.ServiceType.IsGenericTypeDefinition && own.Contains(d.ServiceType))).Select(Ordinary),
            .. Entry.Of(components).Where(entry => setup.Placeholders?.IsRemoved(entry) != true),
        ]);
        Duplicates.Remove(entries);
        Lists.ReopenInherited(entries);
        return entries;

        Entry Ordinary(ServiceDescriptor d) =>
            new(d.ServiceType, d.ServiceKey, new(d) { IsController = setup.Tentative.Contains(d) }, d);
    }

    private void Adopt(ComponentDefinition component)
    {
        (component.IsManaged, component.IsProcessable) = (true, !component.IsProcessor);
        foreach (var service in component.ServiceTypes)
        {
            if (!ServiceTypes.Fits(service, component.ImplementationType))
            {
                throw new InvalidOperationException(
                    $"{component} cannot be registered as {TypeNames.Of(service)}, since it is none.");
            }

            if (component.IsPerPoint)
            {
                _context.PerPoint[service] = (point, scope) =>
                    _context.Registry.Bind(component).InstanceIn(scope, point).As(service);
            }
        }
    }

    private void CheckDecorators(List<Entry> entries)
    {
        if (Array.Find(
            _context.Decorators,
            decorator => !entries.Exists(e => e.Definition.IsManaged && decorator.Matches(e.Service))) is { } idle)
        {
            throw new InvalidOperationException(
                $"There is {(idle.IsAdvice ? "advice" : "a decorator")} for {TypeNames.Of(idle.Service)}, but nothing is "
                + "registered as that. Register it, before or after.");
        }
    }

    // The container gives the last descriptor and lists them all. So the primary one is repeated, and the list is given apart.
    private IEnumerable<ServiceDescriptor> Primaries(List<Entry> entries)
    {
        foreach (var same in entries.Where(entry => entry.Key is null).GroupBy(entry => entry.Service))
        {
            if (same.Last().Definition is { IsComponent: true, IsPrimary: false, IsOpen: false }
                && same.LastOrDefault(entry => entry.Definition.IsPrimary) is { } primary)
            {
                var (shape, all) = (Shape.Of(same.Key), _context.Registry.All(same.Key, null));
                Array.ForEach(all, binding => binding.Definition.IsManaged = true);
                yield return Describe(primary);
                yield return new Lists.Descriptor(shape.Enumerable, ServiceLifetime.Transient, scope =>
                    shape.Collect(all.Select(binding => binding.Resolve(scope, same.Key)), isList: false));
            }
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Trimming.Kept)]
    private ServiceDescriptor Describe(Entry entry)
    {
        var (service, key, definition, original) = entry;
        if (!definition.IsManaged)
        {
            return !definition.IsInherited && original!.IsApplicationFactory()
                ? FactoryWatch.Around(original!, _services, _context.Advice)
                : original!;
        }

        if (definition.IsOpen && (definition.IsDeclared || !TypeNames.IsPlatform(definition.ImplementationType)))
        {
            _context.Warnings.Add(
                $"The open generic {definition} is neither injected nor processed, since the container is not Microsoft's.");
        }

        // Another container would dispose an instance that came from a factory, and cannot hook an open generic.
        var portable = definition.IsOpen || original?.Instance() is not null
            ? original ?? new ServiceDescriptor(service, key, definition.ImplementationType, definition.Lifetime)
            : Closed(entry, definition.Lifetime);
        _untracked[portable] = definition.IsOpen ? Hooked(entry)
            : Closed(entry, StaysTracked(definition) ? definition.Lifetime : Untracked.Of(definition.Lifetime));
        _checks.Written[_untracked[portable]] = entry;
        return portable;
    }

    private ServiceDescriptor Closed(Entry entry, ServiceLifetime lifetime)
    {
        var (service, key, definition, _) = entry;
        var only = key == KeyedService.AnyKey ? null : _context.Registry.Bind(definition);
        return key is null && Untracked.Is(lifetime)
            ? new(service, scope => only!.Resolve(scope, service)!, lifetime)
            : new(service, key, (scope, asked) =>
            {
                var instance = (only ?? _context.Registry.Bind(definition, null, asked)).InstanceIn(scope);
                object? value = instance.As(service);
                instance.Disown(Untracked.Is(lifetime) ? null : value);
                return value!;
            }, lifetime);
    }

    [UnconditionalSuppressMessage("Trimming", "IL2062", Justification = Trimming.Kept)]
    private ServiceDescriptor Hooked(Entry entry)
    {
        var (service, key, definition, _) = entry;
        int position = definition.ServiceTypes.IndexOf(service);
        var type = new HookedType(definition.ImplementationType, key is not null, closed =>
        {
            var only = key == KeyedService.AnyKey ? null : _context.Registry.Bind(definition, closed);
            return (scope, asked) =>
            {
                var binding = only ?? _context.Registry.Bind(definition, closed, asked);
                return binding.Resolve(scope, binding.ServiceTypes[position]);
            };
        });
        return new(service, key, type, Untracked.Of(definition.Lifetime));
    }
}
