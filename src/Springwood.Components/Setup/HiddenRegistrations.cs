namespace Springwood.Components;

/// <summary>
/// Keeps a component from silently hiding a factory or an instance that the application has registered. A typed HTTP client of
/// the component's own class makes the component. Of any other that may make that class, the start warns.
/// </summary>
internal static class HiddenRegistrations
{
    /// <summary>Changes the definitions and the entries, and returns the warnings.</summary>
    public static List<string> Reconcile(List<Entry> entries, HashSet<ComponentDefinition> replaced)
    {
        var all = entries.Index().Where(each => each.Item.Key is null).ToList();
        var registered = all
            .Where(each => each.Item.Definition is { IsComponent: false, Source: { IsOpaque: true, IsInherited: false } })
            .ToLookup(each => each.Item.Service);
        var constructed = all.FindAll(each => IsConstructed(each.Item.Definition) && !replaced.Contains(each.Item.Definition));
        var absorbed = new HashSet<Entry>(ReferenceEqualityComparer.Instance);
        List<string> warnings = [];
        foreach (var (place, (service, _, component)) in constructed)
        {
            foreach (var (otherPlace, other) in registered[service])
            {
                bool isHidden = otherPlace < place;
                bool isTypedClient = IsTypedClient(other, component);
                bool isOfItsClass = isTypedClient || IsOfItsClass(other, component);
                if (isTypedClient && !component.HasValues && IsOnlyOneOfItsClass(component, entries))
                {
                    MakeWith(component, other.Definition);
                    absorbed.UnionWith(isHidden ? [other] : []);
                }
                else if (isHidden && (isOfItsClass || MayBeOfItsClass(other, component, entries)))
                {
                    warnings.Add(
                        $"The component {component} hides the {other.Definition.Origin} of {TypeNames.Of(service)}, which comes "
                        + "before it. To use that, register it after AddSpringwood(). To use the component, remove that or mark "
                        + "the component [Primary].");
                }
            }
        }

        entries.RemoveAll(absorbed.Contains);
        return warnings;
    }

    private static bool IsConstructed(ComponentDefinition definition) =>
        definition is { IsComponent: true, IsOpen: false, Source.IsOpaque: false };

    // A factory for one of its interfaces may only pass the component on.
    private static bool IsOfItsClass(Entry other, ComponentDefinition component) =>
        other.Service == component.ImplementationType
        || other.Definition.Source.Instance?.GetType() == component.ImplementationType;

    // AddHttpClient<IClient, Client>() names the class only in the type arguments of its factory's closure.
    private static bool IsTypedClient(Entry other, ComponentDefinition component) =>
        other.Original!.Lambda()?.Target?.GetType() is { IsGenericType: true } closure
        && closure.GenericTypeArguments[^1] == component.ImplementationType
        && closure.Assembly.GetName().Name == "Microsoft.Extensions.Http";

    // With more of them, the service is a list, in which nothing is hidden.
    private static bool MayBeOfItsClass(Entry other, ComponentDefinition component, List<Entry> entries) =>
        !component.IsPrimary && !TypeNames.IsPlatform(other.Service)
        && other.Definition.ImplementationType.IsAssignableFrom(component.ImplementationType)
        && entries.Count(entry => entry.Service == other.Service && entry.Key is null) == 2;

    private static bool IsOnlyOneOfItsClass(ComponentDefinition component, List<Entry> entries) => !entries.Exists(entry =>
        entry.Definition != component && entry.Definition.IsComponent
        && entry.Definition.ImplementationType == component.ImplementationType);

    private static void MakeWith(ComponentDefinition component, ComponentDefinition registration)
    {
        component.Source = new() { Factory = registration.Source.Factory };
        component.Inclusion.Reasons.Add($"it is made by the {registration.Origin}");
    }
}
