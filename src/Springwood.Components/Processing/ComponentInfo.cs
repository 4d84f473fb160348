using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>What a post-processor knows of a component or an ordinary service, however it has been wrapped.</summary>
public sealed class ComponentInfo
{
    private readonly ComponentDefinition _definition;
    private readonly BoundComponent? _binding;

    internal ComponentInfo(ComponentDefinition definition, Type type, BoundComponent? binding)
    {
        _definition = definition;
        ImplementationType = type;
        _binding = binding;
    }

    /// <summary>Its name. That of an ordinary service is its key if that is text, else its class's name.</summary>
    public string Name => _binding?.Name ?? _definition.Name;

    /// <summary>
    /// The real class. A post-processor is also asked about a factory's declared type, and about an open generic class, before
    /// there is an instance.
    /// </summary>
    public Type ImplementationType { get; }

    /// <summary>The types that it is registered under.</summary>
    public IReadOnlyList<Type> ServiceTypes => _binding?.ServiceTypes ?? [.. _definition.ServiceTypes];

    /// <summary>Its service key, or null.</summary>
    public object? ServiceKey => _binding?.Key ?? _definition.Key;

    /// <summary>How long an instance lives.</summary>
    public ServiceLifetime Lifetime => _definition.Lifetime;

    /// <summary>Whether it is a component, and not an ordinary registration.</summary>
    public bool IsComponent => _definition.IsComponent;

    /// <summary>Whether it is a singleton that is made at start-up.</summary>
    public bool IsEager => _binding is { IsEager: true };

    /// <summary>Whether another was registered in its place, so that it does not start with the application.</summary>
    public bool IsReplaced => _binding is { Plan.IsReplaced: true };

    /// <summary>The attributes of its factory method and of its class, then those that are on them, to any depth.</summary>
    public IReadOnlyList<Attribute> Attributes =>
        field ??= [.. _definition.Source.Method?.Attributes ?? [], .. ClassModel.Of(ImplementationType).Attributes];

    /// <summary>Its properties, fields and methods that have attributes, private and inherited ones too.</summary>
    public IReadOnlyList<ComponentMember> Members => ClassModel.Of(ImplementationType).Members;

    /// <summary>The root of its container. It is not there yet in <see cref="IComponentPostProcessor.AppliesTo"/>.</summary>
    public IServiceProvider Services => Bound.Root;

    private BoundComponent Bound =>
        _binding ?? throw new InvalidOperationException("AppliesTo is asked before there is a container.");

    /// <summary>The real object behind what a post-processor returned in its place. Any other object is its own.</summary>
    public static object Unwrap(object instance) => Wrappers.Unwrap(instance);

    /// <summary>The nearest attribute of a type, or null.</summary>
    public T? FindAttribute<T>()
        where T : Attribute => Attributes.Find<T>();

    /// <summary>The members that have an attribute, directly or through others: one entry for each such attribute.</summary>
    public IEnumerable<(ComponentMember Member, T Attribute)> MembersWith<T>()
        where T : Attribute =>
            Members.SelectMany(member => member.Attributes.OfType<T>(), (member, attribute) => (member, attribute));

    /// <summary>The real object in a scope, made now if need be, on which to call <see cref="Members"/>.</summary>
    public object GetInstance(IServiceProvider scope) => Bound.ResolveTarget(scope)!;

    /// <summary>Whether both describe one registration, though one has a factory's declared type and one its product's.</summary>
    public override bool Equals(object? obj) =>
        obj == this || (_binding is not null && (obj as ComponentInfo)?._binding == _binding);

    /// <inheritdoc/>
    public override int GetHashCode() => RuntimeHelpers.GetHashCode(_binding ?? (object)this);

    /// <summary>Its class, and its name if that is another.</summary>
    public override string ToString() => _definition.LabelFor(ImplementationType);
}
