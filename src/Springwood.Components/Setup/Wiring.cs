namespace Springwood.Components;

/// <summary>
/// Turns a finished service collection and its components into the descriptors that the container is built from.
/// </summary>
internal sealed class Wiring
{
    private readonly ComponentSetup _setup;
    private readonly IServiceCollection _services;
    private readonly IConfiguration _configuration;
    private readonly DescriptorWriter _writer;

    public Wiring(ComponentSetup setup, IServiceCollection services, IConfiguration configuration)
    {
        _setup = setup;
        _services = services;
        _configuration = configuration;
        setup.Placeholders?.Take(services);
        var components = SelectComponents();
        var replaced = setup.Placeholders?.FindReplaced(services, components) ?? [];
        var entries = ListEntries(components);
        var repeated = Duplicates.Remove(entries, replaced);
        Lists.ReopenInherited(entries);
        var hidden = HiddenRegistrations.Reconcile(entries, replaced);

        var catalogs = setup.Catalogs();
        Type[] marked = [.. catalogs.SelectMany(catalog => catalog.Marked)];
        var builtIns = BuiltIns.Processors();
        var planner = new ComponentPlanner(setup, entries, components);
        var plan = planner.Plan(builtIns, marked, replaced);

        Context = setup.NewContext(services, plan);
        Context.Warnings.AddRange([.. repeated, .. hidden, .. IdleRegistrations.Check(setup, plan)]);
        Context.Processors = new(Context, [.. builtIns.Concat(planner.Processors).Select(each => Context.Registry.Bind(each))]);
        AddInjectionFactories(components);
        NoteProducts([.. marked.Except(catalogs.SelectMany(catalog => catalog.Components))]);
        Context.Startup.Started += () => IdleAttributes.Report(Context, setup, catalogs);
        _writer = new(Context, plan, setup.Tentative);
        _writer.WritePortable();
    }

    public ComponentContext Context { get; }

    /// <summary>Called once it is certain that the container is Microsoft's.</summary>
    public void UseMicrosoftContainer()
    {
        if (IsPortableChosen())
        {
            return;
        }

        if (_setup.IsContainerFit())
        {
            _writer.ReplaceWithUntracked();
            return;
        }

        Context.Warnings.Add(
            $"{typeof(ServiceProvider).Assembly.GetName()} does not behave as this version of Springwood expects, so components "
            + "use the portable descriptors: open generics are not processed, and an object is disposed once for each of its "
            + "service types, before [PreDestroy]. Update Springwood.");
    }

    private static void CheckServiceTypes(ComponentDefinition component)
    {
        if (component.ServiceTypes.FirstOrDefault(each => !ServiceTypes.Fits(each, component.ImplementationType)) is { } misfit)
        {
            throw new InvalidOperationException($"{component} cannot be registered as {TypeNames.Of(misfit)}, since it is none.");
        }
    }

    private bool IsPortableChosen()
    {
        try
        {
            string text = _configuration[DescriptorWriter.PortableSetting] ?? "";
            return text.Length > 0 && SettingsBinder.Parse(typeof(bool?), text, DescriptorWriter.PortableSetting) is true;
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException(fault.Message);
        }
    }

    private List<ComponentDefinition> SelectComponents()
    {
        // The definitions in a parent's settings are the parent's components.
        var settings = _services.LastOrDefault(d => d.ServiceType == typeof(IConfiguration) && !d.IsKeyedService);
        bool inheritsSettings = settings is not null && Untracked.Is(settings.Lifetime);
        var components = _setup.Select(_configuration)
            .Complete(_services.Where(d => !_setup.Fallbacks.Contains(d)), ownsSettings: !inheritsSettings).All;
        foreach (var component in components.Where(each => !each.Inclusion.IsOut))
        {
            CheckServiceTypes(component);
        }

        foreach (var fallback in _setup.Fallbacks.ToList())
        {
            bool isServed = EntriesOf(components).Any(entry => entry.Service == fallback.ServiceType && entry.Key is null);
            if (isServed && _services.Remove(fallback))
            {
                _setup.Fallbacks.Remove(fallback);
            }
        }

        return components;
    }

    private IEnumerable<Entry> EntriesOf(List<ComponentDefinition> components) =>
        Entry.Of(components).Where(entry => _setup.Placeholders?.IsRemoved(entry) != true);

    /// <summary>The ordinary registrations, with the components in their place among them.</summary>
    private List<Entry> ListEntries(List<ComponentDefinition> components)
    {
        var options = new ServiceCollection();
        foreach (var component in components.Where(each => !each.Inclusion.IsOut))
        {
            component.Source.Settings?.AddOptions(options, root => root.GetRequiredService<ComponentContext>().Log);
        }

        var own = _services.Where(d => !Untracked.Is(d.Lifetime)).Select(d => d.ServiceType).ToHashSet();
        var newOptions = options.Where(d => !(d.ServiceType.IsGenericTypeDefinition && own.Contains(d.ServiceType)));
        int inherited = _services.TakeWhile(d => Untracked.Is(d.Lifetime)).Count();
        List<Entry> entries = [.. _services.Select(Entry.Of)];
        entries.InsertRange(
            Math.Max(_setup.PlaceIn(_services), inherited), [.. newOptions.Select(Entry.Of), .. EntriesOf(components)]);
        return entries;
    }

    private void AddInjectionFactories(List<ComponentDefinition> components)
    {
        var context = Context;
        foreach (var component in components.Where(each => each.Source.IsPerPoint && !each.Inclusion.IsOut))
        {
            foreach (var service in component.ServiceTypes)
            {
                context.InjectionFactories[service] =
                    (point, scope) => context.Registry.Bind(component).InstanceIn(scope, point).As(service);
            }
        }
    }

    /// <summary>Notes which of the marked classes that are no components would make a factory eager.</summary>
    private void NoteProducts(Type[] products)
    {
        Context.AsyncClasses = Array.FindAll(products, type => MarkedMembers.Of(type).Starters.Any(starter => starter.IsAsync));
        Context.ListeningClasses = Array.FindAll(products, type => MarkedMembers.Of(type).EntryPoints.Any());
    }
}
