namespace Springwood.Components;

/// <summary>
/// Writes a container's descriptors. At first they are portable, and suit any container. In Microsoft's they are then replaced
/// with untracked ones, which leave keeping and disposing to Springwood.
/// </summary>
internal sealed class DescriptorWriter(ComponentContext context, ContainerPlan plan, HashSet<ServiceDescriptor> tentative)
{
    public const string PortableSetting = ComponentEnvironment.Section + ":Portable";

    private readonly Dictionary<ServiceDescriptor, Entry> _portable = [];

    public void WritePortable()
    {
        var kept = plan.Entries.Where(entry => plan.PlanOf(entry).IsManaged || !tentative.Contains(entry.Original!));
        context.Services.ReplaceAll(
            [.. kept.Select(Portable), .. ForPrimaries(), .. Slot.Descriptors(), ServiceDescriptor.Singleton(context.Attach)]);
        context.Checks = new PortableChecks([.. _portable.Values.Where(entry => entry.Definition.IsOpen)]);
    }

    public void ReplaceWithUntracked()
    {
        var services = context.Services;
        Dictionary<ServiceDescriptor, Entry> written = [];
        for (int i = 0; i < services.Count; i++)
        {
            if (_portable.TryGetValue(services[i], out var entry))
            {
                services[i] = entry.Definition.IsOpen ? Hooked(entry) : Closed(entry, UntrackedLifetime(plan.PlanOf(entry)));
                written[services[i]] = entry;
            }
        }

        ClosedGenerics.Add(services, context.Registry.Plans);
        var checks = new UntrackedChecks(written, tentative);
        checks.AddProbes(services);
        context.Checks = checks;
    }

    private static ServiceLifetime UntrackedLifetime(ComponentPlan component)
    {
        // The container promises one and the same list of keyed singletons, and keeps it only if it keeps them.
        var type = component.Definition.ImplementationType;
        bool staysTracked = component.Lifetime == ServiceLifetime.Singleton
            && component is { IsDeclared: false, Definition.Key: not null, Source.Factory: null }
            && !type.IsAssignableTo(typeof(IDisposable)) && !type.IsAssignableTo(typeof(IAsyncDisposable));
        return staysTracked ? component.Lifetime : Untracked.Of(component.Lifetime);
    }

    // The container gives the last descriptor and lists them all. So the primary one is repeated, and the list is given apart.
    private IEnumerable<ServiceDescriptor> ForPrimaries()
    {
        foreach (var primary in Lists.OvertakenPrimaries(plan.Entries))
        {
            var service = primary.Service;
            var values = TypedValues.Of(service);
            var all = context.Registry.All(service, null);
            yield return Portable(primary);
            yield return new Lists.Descriptor(values.Enumerable, ServiceLifetime.Transient, scope =>
                values.Collect(all.Select(each => each.Resolve(scope, service)), isList: false));
        }
    }

    private ServiceDescriptor Portable(Entry entry)
    {
        if (plan.PlanOf(entry).IsManaged)
        {
            var descriptor = PortableManaged(entry);
            _portable[descriptor] = entry;
            return descriptor;
        }

        var original = entry.Original!;
        return !entry.Definition.Source.IsInherited && original.IsApplicationFactory()
            ? FactoryWatch.Around(original, context.Services, context.Advice, context.BindAdvice)
            : original;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Trimming.Kept)]
    private ServiceDescriptor PortableManaged(Entry entry)
    {
        var (service, key, definition) = entry;
        if (definition.IsOpen)
        {
            return entry.Original ?? new(service, key, definition.ImplementationType, definition.Lifetime);
        }

        // A container disposes what a factory returns, which a handed-in instance is spared unless it would lose its decorator.
        if (entry.Original?.Instance() is not null && !context.Decorators.Any(decorator => decorator.Matches(service)))
        {
            return entry.Original;
        }

        // One request or job may serve several tenants, so the container must ask each time.
        return Closed(entry, definition.Scope is null ? definition.Lifetime : ServiceLifetime.Transient);
    }

    private ServiceDescriptor Closed(Entry entry, ServiceLifetime lifetime)
    {
        var (service, key, definition) = entry;
        var only = key == KeyedService.AnyKey ? null : context.Registry.Bind(definition);
        bool isTracked = !Untracked.Is(lifetime);
        if (key is null && !isTracked)
        {
            return new(service, scope => only!.Resolve(scope, service)!, lifetime);
        }

        return new(service, key, (scope, asked) =>
        {
            var instance = (only ?? context.Registry.Bind(definition, null, asked)).InstanceIn(scope);
            object? value = instance.As(service);
            if (isTracked && definition.Scope is not null && value is IDisposable or IAsyncDisposable)
            {
                throw new InvalidOperationException(
                    $"This container would dispose {definition} after each request, though it lives in a {definition.Scope}. "
                    + "Use [PreDestroy] in place of Dispose, or take it through another component.");
            }

            if (isTracked)
            {
                instance.Disown(value);
            }

            return value!;
        }, lifetime);
    }

    [UnconditionalSuppressMessage("Trimming", "IL2062", Justification = Trimming.Kept)]
    private ServiceDescriptor Hooked(Entry entry)
    {
        var (service, key, definition) = entry;
        int position = definition.ServiceTypes.IndexOf(service);
        var type = new HookedType(definition.ImplementationType, key is not null, closed =>
        {
            var only = key == KeyedService.AnyKey ? null : context.Registry.Bind(definition, closed);
            return (scope, asked) =>
            {
                var binding = only ?? context.Registry.Bind(definition, closed, asked);
                return binding.Resolve(scope, binding.ServiceTypes[position]);
            };
        });
        return new(service, key, type, Untracked.Of(definition.Lifetime));
    }
}
