namespace Springwood.Components;

/// <summary>
/// Warns, once a container has started, of classes whose attributes have had no effect. The compiler cannot tell, since code or
/// settings may make any class a component, and any factory may return it.
/// </summary>
internal static class IdleAttributes
{
    public static void Report(ComponentContext context, ComponentSetup setup, List<ComponentCatalog> catalogs)
    {
        var suspects = catalogs.SelectMany(catalog => catalog.Marked).Where(HasWorkOfItsOwn)
            .Union(catalogs.SelectMany(catalog => catalog.Modified))
            .Where(type => !type.IsAbstract && setup.Options.PassesFilters(type)).ToList();
        if (suspects.Count == 0)
        {
            return;
        }

        var registry = context.Registry;
        var modified = catalogs.SelectMany(catalog => catalog.Modified).ToHashSet();
        var components = WithBases(registry.Components.Select(component => component.ImplementationType));
        var registered = WithBases(registry.Plans.Select(plan => plan.Definition.ImplementationType));
        var accountedFor = WithBases(registry.Bound.Where(binding => binding.Plan.IsManaged)
            .SelectMany(binding => binding.Lifecycles).Select(lifecycle => lifecycle.Type)
            .Concat(registry.Components.Where(each => each.Inclusion.IsOut || !each.IsOpen)
                .Select(each => each.ImplementationType)));

        // A library has classes that an application is free not to use.
        foreach (var type in suspects.Where(type => registered.Contains(type) || setup.Application.Contains(type.Assembly)))
        {
            var members = MarkedMembers.Of(type);
            if (!components.Contains(type) && (modified.Contains(type) || members.Factories.Any()))
            {
                Warn(context, $"{TypeNames.Of(type)} is no component, so its conditions, imports, [Factory] methods, [Primary], "
                    + "[Lazy] and [DependsOn] have no effect. Mark it [Component].");
            }

            if (!accountedFor.Contains(type) && members.EntryPoints.FirstOrDefault() is { } method)
            {
                string fix = type.IsGenericTypeDefinition
                    ? "Register each closed class of it."
                    : "Mark it [Component], or register it as that class.";
                Warn(
                    context, $"{method} is not called, since the start found no service of the class {TypeNames.Of(type)}. {fix}");
            }
        }
    }

    private static bool HasWorkOfItsOwn(Type type)
    {
        var members = MarkedMembers.Of(type);
        return members.EntryPoints.Any() || members.Factories.Any();
    }

    private static HashSet<Type> WithBases(IEnumerable<Type> types) =>
        [.. types.SelectMany(ClassModel.Lineage).Select(Generics.Open)];

    private static void Warn(ComponentContext context, string warning) => context.Log.Warn($"{warning}");
}
