using System.Collections.Concurrent;

namespace Springwood.Components;

/// <summary>Finds the definitions of a container, ordinary registrations included, and binds them.</summary>
internal sealed class Registry(ComponentContext context, ContainerPlan container) : IDependencySource
{
    private readonly ILookup<(Type, object?), ComponentDefinition> _byService =
        container.Entries.ToLookup(entry => (entry.Service, entry.Key), entry => entry.Definition);

    private readonly ConcurrentDictionary<(ComponentDefinition Definition, Type Type, object? Key), Binding> _bindings = new();

    /// <summary>The plans of the definitions that are in, each once.</summary>
    public IEnumerable<ComponentPlan> Plans => container.Entries.Select(container.PlanOf).Distinct();

    /// <summary>The components, in or out.</summary>
    public List<ComponentDefinition> Components => container.Components;

    public IEnumerable<Binding> Bound => _bindings.Values;

    public IServiceProvider Root => context.Root;

    public IConfiguration? Settings => Root.GetService<IConfiguration>();

    private ILookup<string, ComponentDefinition> ByName => field ??= Plans.Where(plan => plan.IsComponent)
        .ToLookup(plan => plan.Definition.Name, plan => plan.Definition, StringComparer.OrdinalIgnoreCase);

    private ILookup<object, ComponentDefinition> ByIdentity =>
        field ??= Components.Where(each => !each.Inclusion.IsOut).ToLookup(each => each.Identity);

    private ILookup<Type, Entry> ByType => field ??= container.Entries.ToLookup(entry => entry.Service);

    public bool IsOwnScope(IServiceProvider provider) => provider != Root && provider.GetService<ComponentContext>() == context;

    public bool IsLongLived(IServiceProvider provider) => context.Scopes.NameOf(provider) is not null;

    public bool NeedsScope(BoundComponent component) => DependencyGraph.LeadsToScoped((Binding)component);

    public void Warn(string warning) => context.WarnOnce(warning);

    public ComponentPlan PlanOf(ComponentDefinition definition) => container.PlanOf(definition);

    public ComponentDefinition? Find(object identity) => ByIdentity[identity].FirstOrDefault();

    public Binding Bind(ComponentDefinition definition, Type? closed = null, object? key = null) => _bindings.GetOrAdd(
        (definition, closed ?? definition.ImplementationType, definition.Key == KeyedService.AnyKey ? key : definition.Key),
        static (id, own) => own.NewBinding(id.Definition, id.Type, id.Key),
        this);

    BoundComponent IDependencySource.Bind(ComponentDefinition definition) => Bind(definition);

    public BoundComponent[] All(Type service, object? key)
    {
        var found = Exactly(service, key, key);
        return found.Length > 0 || key is null ? found : Exactly(service, KeyedService.AnyKey, key);
    }

    public BoundComponent[] Named(Type service, string name) => [.. ByName[name]
        .Where(each => !each.IsOpen && service.IsAssignableFrom(each.ImplementationType)).Select(each => Bind(each))];

    public IEnumerable<BoundComponent> AllNamed(Type service)
    {
        var keyed = ByType[service].Where(entry => entry is { Key: string, Definition.IsComponent: false })
            .GroupBy(entry => entry.Key).Select(same => Bind(same.Last().Definition));
        return All(service, null).Where(each => each.Plan.IsComponent).Concat(keyed);
    }

    public bool Has(Type service, object? key)
    {
        if (key is null)
        {
            return context.Root.GetRequiredService<IServiceProviderIsService>().IsService(service);
        }

        return All(service, key).Length > 0
            || context.Root.GetRequiredService<IServiceProviderIsKeyedService>().IsKeyedService(service, key);
    }

    public Func<InjectionPoint, IServiceProvider, object?>? FindInjectionFactory(Type service) =>
        context.InjectionFactories.GetValueOrDefault(service);

    public string Hint(Type service, object? key)
    {
        var absent = Components.Find(
            each => each.Inclusion.IsOut && each.ServiceTypes.Contains(service) && (key is null || each.Name.Equals(key)));
        if (absent is not null)
        {
            return $"{absent} would do, but is out: {string.Join("; ", absent.Inclusion.Reasons)}.";
        }

        string spelling = key is string name ? Hints.For(name, ByName.Select(same => same.Key)) : "";
        return $"Mark a class with [Component], or register one.{spelling}";
    }

    private static Type? Close(ComponentDefinition definition, Type service)
    {
        try
        {
            return Generics.TryClose(definition.ImplementationType, service.GenericTypeArguments);
        }
        catch (NotSupportedException)
        {
            // A native program lacks this class, and so does its container.
            return null;
        }
    }

    private Binding NewBinding(ComponentDefinition definition, Type type, object? key) =>
        new(context, PlanOf(definition), type, key);

    private BoundComponent[] Exactly(Type service, object? registeredKey, object? key)
    {
        List<BoundComponent> found = [];
        if (service.IsConstructedGenericType)
        {
            foreach (var open in _byService[(service.GetGenericTypeDefinition(), registeredKey)])
            {
                if (Close(open, service) is { } closed)
                {
                    found.Add(Bind(open, closed, key));
                }
            }
        }

        return [.. found, .. _byService[(service, registeredKey)].Select(definition => Bind(definition, null, key))];
    }
}
