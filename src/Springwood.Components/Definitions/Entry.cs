namespace Springwood.Components;

/// <summary>One descriptor of the finished container, and the definition behind it.</summary>
/// <param name="Service">The service type.</param>
/// <param name="Key">The service key.</param>
/// <param name="Definition">The definition, which a component's entries share.</param>
internal sealed record Entry(Type Service, object? Key, ComponentDefinition Definition)
{
    /// <summary>The descriptor of an ordinary registration.</summary>
    public ServiceDescriptor? Original => Definition.Source.Registration;

    public static Entry Of(ServiceDescriptor descriptor) => new(descriptor.ServiceType, descriptor.ServiceKey, new(descriptor));

    /// <summary>The components' entries, in the order of their lists.</summary>
    public static IEnumerable<Entry> Of(IEnumerable<ComponentDefinition> components)
    {
        var ordered = components.Where(each => !each.Inclusion.IsOut && !each.Source.IsPerPoint)
            .OrderBy(each => each.IsOpen && each.IsPrimary).ThenBy(each => each.Order);
        foreach (var definition in ordered)
        {
            foreach (var service in definition.ServiceTypes)
            {
                yield return new(service, null, definition);
                if (definition.Key is not null)
                {
                    yield return new(service, definition.Key, definition);
                }
            }
        }
    }
}
