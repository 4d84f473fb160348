namespace Springwood.Components;

/// <summary>Registers a class under itself and its interfaces. An attribute that is marked with it does the same.</summary>
/// <param name="name">Its name, which is also its service key.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public class ComponentAttribute(string? name = null) : Attribute
{
    /// <summary>Its name, which is also its service key. Without one, its class's name finds it and it has no key.</summary>
    public string? Name { get; init; } = name;

    /// <summary>How long an instance lives. By default it is a singleton, which starts with the application.</summary>
    public ServiceLifetime Lifetime { get; init; }

    /// <summary>A scope from <c>AddComponentScope</c>, such as a session, that it lives in. It replaces the lifetime.</summary>
    public string? Scope { get; init; }

    /// <summary>The types to register it under, in place of its class and its interfaces.</summary>
    public Type[]? ServiceTypes { get; init; }
}

/// <summary>A component whose <see cref="FactoryAttribute"/> methods make other components.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ConfigurationAttribute : ComponentAttribute;

/// <summary>
/// Registers what a component's method returns. The parameters are injected, and an aspect on the method advises the product.
/// </summary>
/// <param name="name">The product's name, which is also its service key. Without one, the method's name finds it.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class FactoryAttribute(string? name = null) : ComponentAttribute(name)
{
    /// <summary>A method of the product to call as if it had <see cref="PostConstructAttribute"/>.</summary>
    public string? InitMethod { get; init; }

    /// <summary>A method of the product to call as if it had <see cref="PreDestroyAttribute"/>.</summary>
    public string? DestroyMethod { get; init; }
}

/// <summary>Makes another class a component whenever this one is, whatever the filters say.</summary>
/// <param name="type">The class, which needs no attribute.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true, Inherited = false)]
public sealed class ImportAttribute([DynamicallyAccessedMembers(Trimming.Component)] Type type) : Attribute
{
    /// <summary>The class.</summary>
    [DynamicallyAccessedMembers(Trimming.Component)]
    public Type Type { get; } = type;
}
