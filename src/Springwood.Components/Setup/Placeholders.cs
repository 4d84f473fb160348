namespace Springwood.Components;

/// <summary>
/// Gives components descriptors while a host's services are registered, so that <c>TryAdd</c>, <c>Replace</c> and
/// <c>RemoveAll</c> treat them like any service. The real ones are written when the settings and all other services are final.
/// </summary>
internal sealed class Placeholders
{
    private readonly Dictionary<ServiceDescriptor, (object Definition, Type Service, object? Key)> _placed = [];
    private readonly HashSet<(object Definition, Type Service, object? Key)> _removed = [];
    private HashSet<ServiceDescriptor>? _applications;

    public void Put(IServiceCollection services, ServiceDescriptor anchor, Selection selection)
    {
        Take(services);
        var entries = Entry.Of(selection.All.Where(each => !Selection.WaitsForOthers(each))).Where(entry => !IsRemoved(entry));
        List<ServiceDescriptor> all = [.. services];
        all.InsertRange(all.IndexOf(anchor) + 1, [.. entries.Select(Describe)]);
        services.ReplaceAll(all);
    }

    /// <summary>Takes them out, and notes which were gone.</summary>
    public void Take(IServiceCollection services)
    {
        services.ReplaceAll([.. services.Where(descriptor => !_placed.Remove(descriptor))]);
        _removed.UnionWith(_placed.Values);
        _placed.Clear();
    }

    /// <summary>Whatever is registered from now on comes from a test tool, such as <c>WebApplicationFactory</c>.</summary>
    public void EndApplication(IServiceCollection services) => _applications = [.. services];

    public bool Contains(ServiceDescriptor descriptor) => _placed.ContainsKey(descriptor);

    public bool IsRemoved(Entry entry) => _removed.Contains((entry.Definition.Identity, entry.Service, entry.Key));

    /// <summary>The components in whose place the application or a test has registered something else.</summary>
    public HashSet<ComponentDefinition> FindReplaced(IServiceCollection services, List<ComponentDefinition> components)
    {
        var gone = _removed.Select(each => (each.Definition, each.Service)).ToHashSet();
        var hidden = services.Where(
            d => _applications?.Contains(d) == false && !d.IsKeyedService && !TypeNames.IsPlatform(d.ServiceType))
            .Select(d => d.ServiceType).ToHashSet();
        return [.. components.Where(IsReplaced)];

        bool IsReplaced(ComponentDefinition component)
        {
            var own = component.ImplementationType;
            var lost = component.ServiceTypes.Where(type => gone.Contains((component.Identity, type)) || hidden.Contains(type))
                .ToList();

            // One that still serves another of the application's interfaces has to start.
            bool servesAnother = component.ServiceTypes.Except(lost).Any(type => type != own && !TypeNames.IsPlatform(type));
            return lost.Contains(own) || (lost.Count > 0 && !servesAnother);
        }
    }

    // Code that decorates a service takes its descriptor out, and calls that factory from one of its own.
    private static object Resolve(IServiceProvider scope, ComponentDefinition placed, Type service) =>
        scope.GetService<ComponentContext>()?.Registry is { } registry && registry.Find(placed.Identity) is { } component
            ? registry.Bind(component).Resolve(scope, service)!
            : throw new InvalidOperationException(
                $"{placed} is a component, and this container was built beside its host. Take it from the host's services.");

    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Trimming.Kept)]
    private static ServiceDescriptor PlaceholderFor(Entry entry)
    {
        var (service, key, definition) = entry;
        if (definition.IsOpen)
        {
            return new(service, key, definition.ImplementationType, definition.Lifetime);
        }

        if (key is not null || service == definition.ImplementationType)
        {
            return new(service, key, (scope, _) => Resolve(scope, definition, service), definition.Lifetime);
        }

        var factory = TypedValues.Of(definition.ImplementationType).Declare(scope => Resolve(scope, definition, service));
        return new(service, factory, definition.Lifetime);
    }

    private ServiceDescriptor Describe(Entry entry)
    {
        var descriptor = PlaceholderFor(entry);
        _placed[descriptor] = (entry.Definition.Identity, entry.Service, entry.Key);
        return descriptor;
    }
}
