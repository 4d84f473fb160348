namespace Springwood.Components;

/// <summary>
/// Decides the plan of each definition. Of the ordinary registrations, Springwood makes only those that it has something to do
/// for. The others stay the container's, and cost nothing.
/// </summary>
internal sealed class ComponentPlanner
{
    private readonly ComponentSetup _setup;
    private readonly List<Entry> _entries;
    private readonly List<ComponentDefinition> _components;
    private readonly IComponentPostProcessor?[] _probes;
    private readonly HashSet<Type> _perPoint;
    private readonly Dictionary<ComponentDefinition, Handling> _handling = [];

    public ComponentPlanner(ComponentSetup setup, List<Entry> entries, List<ComponentDefinition> components)
    {
        _setup = setup;
        _entries = entries;
        _components = components;
        Processors = [.. entries.Select(entry => entry.Definition).Distinct().Where(ProcessorProbe.IsProcessor)];
        _probes = Array.ConvertAll(Processors, ProcessorProbe.For);
        var ofMethods = components.Where(each => each.Source.IsPerPoint && !each.Inclusion.IsOut);
        _perPoint = [typeof(ILogger), .. setup.InjectionFactories.Keys, .. ofMethods.SelectMany(each => each.ServiceTypes)];
        _perPoint.ExceptWith(entries.Where(entry => entry.Key is null).Select(entry => entry.Service));
    }

    /// <summary>The application's post-processors.</summary>
    public ComponentDefinition[] Processors { get; }

    /// <param name="builtIns">Springwood's own post-processors.</param>
    /// <param name="marked">The classes whose members have Springwood's attributes.</param>
    /// <param name="replaced">The components that another registration has replaced.</param>
    public ContainerPlan Plan(ComponentDefinition[] builtIns, Type[] marked, HashSet<ComponentDefinition> replaced)
    {
        foreach (var component in _components)
        {
            _handling[component] = component.Inclusion.IsOut ? Handling.Unmanaged : Handling.Declared;
        }

        foreach (var entry in _entries.Where(entry => !entry.Definition.IsComponent))
        {
            _handling[entry.Definition] = IsOffered(entry.Definition) ? HandlingOf(entry) : Handling.Unmanaged;
        }

        ManageFactories(marked);
        ManageListsOfComposites();
        ManageListsWithPrimary();
        foreach (var builtIn in builtIns)
        {
            _handling[builtIn] = Handling.Managed;
        }

        return new(_entries, _components, _handling.ToDictionary(each => each.Key, each => new ComponentPlan(each.Key, each.Value)
        {
            IsProcessor = ProcessorProbe.IsProcessor(each.Key),
            IsProcessable = IsProcessable(each.Key),
            IsController = each.Key.Source.Registration is { } descriptor && _setup.Tentative.Contains(descriptor),
            IsReplaced = replaced.Contains(each.Key),
        }));
    }

    /// <summary>Whether an ordinary registration is Springwood's to take over, and not a parent's or the host's.</summary>
    private static bool IsOffered(ComponentDefinition definition) =>
        definition.Source is { Registration: { } descriptor, IsInherited: false }
        && !Descriptors.IsTheHosts(descriptor.ServiceType);

    private static bool IsProcessable(ComponentDefinition definition)
    {
        if (ProcessorProbe.IsProcessor(definition))
        {
            return false;
        }

        if (definition.IsComponent)
        {
            return true;
        }

        bool isOurs = TypeNames.IsSpringwood(definition.ServiceTypes[0]) && TypeNames.IsPlatform(definition.ImplementationType);
        return IsOffered(definition) && !isOurs;
    }

    private Handling HandlingOf(Entry entry)
    {
        var definition = entry.Definition;
        var type = definition.ImplementationType;
        bool isOwn = !TypeNames.IsPlatform(type);
        bool isOwnClass = isOwn && !definition.Source.IsOpaque;
        if ((isOwn && ComponentCatalog.IsMarked(type)) || (isOwnClass && Constructors.AllNeed(type, _perPoint.Contains)))
        {
            return Handling.Declared;
        }

        bool isManaged = ProcessorProbe.IsProcessor(definition)
            || (isOwnClass && _setup.Advice?.IsAdvised(type) == true)
            || _setup.Decorators.Exists(decorator => decorator.Matches(entry.Service))
            || (_probes.Length > 0 && IsProcessable(definition) && MayBeProcessed(definition));
        return isManaged ? Handling.Managed : Handling.Unmanaged;
    }

    // A post-processor that cannot be asked yet may apply to anything.
    private bool MayBeProcessed(ComponentDefinition definition) =>
        _probes.Any(probe => probe is null || probe.AppliesTo(new(definition, definition.ImplementationType, null)));

    // A factory may pass on what Springwood made, which the container would then dispose again, or make a marked class.
    private void ManageFactories(Type[] marked)
    {
        var possible = _entries.Where(IsManaged).Select(entry => entry.Definition.ImplementationType).Concat(marked).Distinct()
            .SelectMany(type => ClassModel.Lineage(type).Concat(ClassModel.Of(type).Interfaces()))
            .Select(Generics.Open).ToHashSet();
        foreach (var entry in _entries.Where(entry => IsOffered(entry.Definition) && entry.Original!.IsApplicationFactory()))
        {
            var declared = entry.Definition.ImplementationType;
            if (possible.Contains(Generics.Open(declared)) || (_probes.Length > 0 && !declared.IsSealed))
            {
                Manage([entry]);
            }
        }
    }

    // A component is left out of its own list, so Springwood must be able to make each of the others.
    private void ManageListsOfComposites()
    {
        foreach (var same in _entries.GroupBy(entry => (entry.Service, entry.Key)))
        {
            if (!same.All(IsManaged)
                && same.Any(entry => entry.Definition.IsComponent && Lists.AsksForList(entry.Definition, entry.Service)))
            {
                Manage(same);
            }
        }
    }

    // Springwood makes the list of such a service itself.
    private void ManageListsWithPrimary()
    {
        foreach (var service in Lists.OvertakenPrimaries(_entries).Select(primary => primary.Service))
        {
            var open = Generics.Open(service);
            Manage(_entries.Where(entry => entry.Key is null && (entry.Service == service || entry.Service == open)));
        }
    }

    private bool IsManaged(Entry entry) => _handling[entry.Definition] != Handling.Unmanaged;

    private void Manage(IEnumerable<Entry> entries)
    {
        foreach (var entry in entries.Where(entry => !IsManaged(entry)))
        {
            _handling[entry.Definition] = Handling.Managed;
        }
    }
}
