namespace Springwood.Components;

/// <summary>
/// Injects a property, a field or a method's parameters, or picks a constructor. On a parameter it gives a name.
/// </summary>
/// <param name="name">The name of a component, or the key of a service.</param>
[AttributeUsage(InjectionAttribute.Targets | AttributeTargets.Method | AttributeTargets.Constructor)]
public sealed class InjectAttribute(string? name = null) : Attribute
{
    /// <summary>The name of a component, or the key of a service.</summary>
    public string? Name { get; init; } = name;

    /// <summary>Whether to leave the member alone if there is no such service. A nullable type says the same.</summary>
    public bool Optional { get; init; }
}

/// <summary>Gives a property, field or parameter its value. Derive from it for an injection attribute of your own.</summary>
[AttributeUsage(Targets)]
public abstract class InjectionAttribute : Attribute
{
    internal const AttributeTargets Targets = AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter;

    /// <summary>The value, asked for once for each instance.</summary>
    /// <param name="point">What is being injected.</param>
    /// <param name="services">The scope that is making the instance.</param>
    public abstract object? GetValue(InjectionPoint point, IServiceProvider services);
}
