namespace Springwood.Components;

/// <summary>Finds the registration calls that would have no effect in a container.</summary>
internal static class IdleRegistrations
{
    /// <summary>Returns the warnings.</summary>
    /// <exception cref="InvalidOperationException">Nothing is registered as the service of some advice or decorator.</exception>
    public static List<string> Check(ComponentSetup setup, ContainerPlan plan)
    {
        List<string> warnings = [];
        foreach (var decorator in setup.Decorators)
        {
            if (plan.Entries.Exists(entry => plan.PlanOf(entry).IsManaged && decorator.Matches(entry.Service)))
            {
                continue;
            }

            if (!plan.Entries.Exists(entry => decorator.IsAbout(entry.Service) && !decorator.Matches(entry.Service)))
            {
                throw new InvalidOperationException(
                    $"There is {decorator}, but nothing is registered as that. Register it, before or after.");
            }

            warnings.Add(
                $"The decorator {TypeNames.Of(decorator.By)} wraps nothing, since no registered "
                + $"{TypeNames.Of(decorator.Service)} meets its constraints.");
        }

        foreach (var type in setup.InjectionFactories.Keys)
        {
            if (plan.Entries.Exists(entry => entry.Service == type && entry.Key is null))
            {
                warnings.Add(
                    $"The injection factory of {TypeNames.Of(type)} is never called, since that type is registered. "
                    + "Remove either.");
            }
        }

        foreach (var definition in plan.Entries.Select(entry => entry.Definition).Where(IsOpenProcessor).Distinct())
        {
            warnings.Add($"The post-processor {definition} never runs, since it is an open generic. Register a closed class.");
        }

        return warnings;
    }

    private static bool IsOpenProcessor(ComponentDefinition definition) =>
        definition is { IsOpen: true, Source.IsInherited: false }
        && definition.ImplementationType.IsAssignableTo(typeof(IComponentPostProcessor));
}
