namespace Springwood.Components;

/// <summary>
/// Warns, once a container has started, of classes whose attributes have had no effect. The compiler cannot tell, since code or
/// settings may make any class a component, and any factory may return it.
/// </summary>
internal static class IdleAttributes
{
    public static void Report(ComponentContext context, ComponentSetup setup, List<ComponentCatalog> catalogs)
    {
        var modified = catalogs.SelectMany(catalog => catalog.Modified).ToHashSet();
        var suspects = catalogs.SelectMany(catalog => catalog.Marked).Union(modified)
            .Except(catalogs.SelectMany(catalog => catalog.Components).Where(type => !type.IsGenericTypeDefinition))
            .Where(type => !type.IsAbstract && setup.Options.PassesFilters(type)).ToList();
        if (suspects.Count == 0)
        {
            return;
        }

        var registry = context.Registry;
        var components = WithBases(registry.Components.Select(component => component.ImplementationType));
        var registered = WithBases(registry.Plans.Select(plan => plan.Definition.ImplementationType));
        var accountedFor = WithBases(ClassesAccountedFor(registry));

        // A library's class, or one that code names, may be unregistered on purpose.
        var forgotten = catalogs.SelectMany(catalog => catalog.Unmentioned)
            .Where(type => setup.Application.Contains(type.Assembly)).ToHashSet();
        foreach (var type in suspects.Where(type => registered.Contains(type) || forgotten.Contains(type)))
        {
            var members = MarkedMembers.Of(type);
            if (!components.Contains(type) && (modified.Contains(type) || members.Factories.Any()))
            {
                context.Log.Warn($"{NoComponent(type):@warning}");
            }

            if (!accountedFor.Contains(type) && members.EntryPoints.FirstOrDefault() is { } method)
            {
                context.Log.Warn($"{NotCalled(type, method):@warning}");
            }
        }
    }

    /// <summary>The classes that the post-processors have been told of, and those that are left out on purpose.</summary>
    private static IEnumerable<Type> ClassesAccountedFor(Registry registry)
    {
        var known = registry.Bound.Where(binding => binding.Plan.IsManaged).SelectMany(binding => binding.Lifecycles);
        var components = registry.Components.Where(each => each.Inclusion.IsOut || !each.IsOpen);
        return known.Select(lifecycle => lifecycle.Type).Concat(components.Select(each => each.ImplementationType));
    }

    private static HashSet<Type> WithBases(IEnumerable<Type> types) =>
        [.. types.SelectMany(ClassModel.Lineage).Select(Generics.Open)];

    private static string NoComponent(Type type) =>
        $"{TypeNames.Of(type)} is no component, so its conditions, imports, [Factory] methods, [Primary], [Lazy] and [DependsOn] "
        + "have no effect. Mark it [Component].";

    private static string NotCalled(Type type, ComponentMember method) =>
        $"{method} is not called, since the start found no service of the class {TypeNames.Of(type)}. "
        + (type.IsGenericTypeDefinition ? "Register each closed class of it." : "Mark it [Component], or register it as itself.");
}
