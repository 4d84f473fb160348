namespace Springwood.Components;

/// <summary>
/// Makes sure that nothing has rewritten the untracked descriptors on their way into the container. And gives back the
/// validation that the container cannot do through Springwood's factories.
/// </summary>
/// <param name="written">The descriptors that Springwood wrote, and what each stands for.</param>
/// <param name="tentative">Registrations that the application did not make, and so did not ask to have validated.</param>
internal sealed class UntrackedChecks(Dictionary<ServiceDescriptor, Entry> written, HashSet<ServiceDescriptor> tentative)
    : IContainerChecks
{
    private bool _wasProbeRead;
    private bool _validatesOnBuild;

    public void AddProbes(IServiceCollection services)
    {
        services.AddScoped(_ => new ScopedProbe());
        services.Add(ContainerProbe.Descriptor(() => _wasProbeRead = true));
    }

    public void CheckContainer(IServiceProvider root)
    {
        // No container tells its options, but one that validates on build has read the probe's constructor unasked.
        _validatesOnBuild = _wasProbeRead;
        if (!ContainerProbe.Passes(root))
        {
            throw new InvalidOperationException(
                $"The container {root.GetType().Assembly.GetName()} keeps, disposes or constructs what Springwood gives it, so "
                + "components would not get their lifecycle. Its provider factory rewrites descriptors: set "
                + $"{DescriptorWriter.PortableSetting} to true.");
        }
    }

    /// <summary>Has a throwaway container validate the ordinary registrations as they were written.</summary>
    public void CheckRegistrations(ComponentContext context, HashSet<ComponentDefinition> needScope)
    {
        if (!_validatesOnBuild)
        {
            return;
        }

        var copy = new ServiceCollection();
        copy.ReplaceAll([.. context.Services
            .Where(d => !(d is ClosedGenerics.Descriptor closed && written.ContainsKey(closed.Open)))
            .Select(d => written.TryGetValue(d, out var entry) ? AsWritten(entry, context.Registry, needScope) : d)]);
        try
        {
            copy.BuildServiceProvider(new ServiceProviderOptions { ValidateOnBuild = true, ValidateScopes = true }).Dispose();
        }
        catch (AggregateException) when (!ValidatesScopes(context.Root))
        {
            copy.BuildServiceProvider(new ServiceProviderOptions { ValidateOnBuild = true }).Dispose();
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2062", Justification = "The container reads only the hook's constructor.")]
    private static ServiceDescriptor StandIn(Entry entry, ServiceLifetime lifetime) => entry.Definition.IsOpen
        ? new(entry.Service, entry.Key, new HookedType(entry.Definition.ImplementationType, false, _ => (_, _) => null), lifetime)
        : new(entry.Service, entry.Key, (_, _) => null!, lifetime);

    private static bool ValidatesScopes(IServiceProvider root)
    {
        try
        {
            root.GetService<ScopedProbe>();
            return false;
        }
        catch (InvalidOperationException)
        {
            return true;
        }
    }

    private ServiceDescriptor AsWritten(Entry entry, Registry registry, HashSet<ComponentDefinition> needScope)
    {
        var definition = entry.Definition;
        if (entry.Original is { } original && !registry.PlanOf(definition).IsDeclared && !tentative.Contains(original)
            && (definition.IsOpen || !registry.Bind(definition).Lifecycle.MayBeSupplied))
        {
            return original;
        }

        return StandIn(entry, needScope.Contains(definition) ? ServiceLifetime.Scoped : definition.Lifetime);
    }

    private sealed class ScopedProbe;
}
