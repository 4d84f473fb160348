namespace Springwood.Components;

/// <summary>A definition in one container, for one closed class and one key, which can be asked for its object.</summary>
internal abstract class BoundComponent(ComponentPlan plan, Type type, object? key)
{
    public ComponentPlan Plan { get; } = plan;

    public ComponentDefinition Definition => Plan.Definition;

    /// <summary>The class, or the type that a factory declares.</summary>
    public Type Type { get; } = type;

    public object? Key { get; } = key;

    public string Name => !Plan.IsComponent && Key is string text ? text : Definition.Name;

    public string Label => Definition.LabelFor(Type);

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The container has closed the service in the same way.")]
    [UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "The container has closed the service in the same way.")]
    public Type[] ServiceTypes => field ??=
        [.. Definition.ServiceTypes.Select(
            each => each.IsGenericTypeDefinition ? each.MakeGenericType(Type.GenericTypeArguments) : each)];

    /// <summary>Whether it is made at start-up.</summary>
    public abstract bool IsEager { get; }

    /// <summary>The root of its container.</summary>
    public abstract IServiceProvider Root { get; }

    /// <summary>The outermost object of a service's type, made now if need be.</summary>
    public abstract object? Resolve(IServiceProvider scope, Type service);

    /// <summary>The real object, made now if need be.</summary>
    public abstract object? ResolveTarget(IServiceProvider scope);
}
