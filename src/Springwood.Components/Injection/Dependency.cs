namespace Springwood.Components;

/// <summary>How one injection point gets its value, or why it cannot.</summary>
internal sealed record Dependency(InjectionPoint? Point, Func<IServiceProvider, object?> Get, BoundComponent[] Targets)
{
    public string? Fault { get; init; }

    /// <summary>Whether the fault is that nothing is registered, so that another constructor may do.</summary>
    public bool IsMissing { get; init; }

    /// <summary>Whether the targets are resolved only when the component asks, through a <c>Lazy</c> or a <c>Func</c>.</summary>
    public bool IsDeferred { get; init; }

    /// <summary>Whether each use takes the targets from the current scope, so that the holder never keeps one.</summary>
    public bool FollowsScope { get; init; }

    /// <summary>Whether it is filled in once the object exists, so that it can be part of a cycle.</summary>
    public bool IsMember { get; init; }

    public static Dependency Constant(InjectionPoint point, object? value) => new(point, _ => value, []);

    public static Dependency Failed(InjectionPoint? point, string fault) =>
        new(point, _ => throw new InvalidOperationException(fault + Step.Trail()), []) { Fault = fault };

    public object? Resolve(IServiceProvider scope, Step? step)
    {
        step?.Asked = Point?.Type;
        return Get(scope);
    }

    public object? ResolveArgument(IServiceProvider scope, Step? step) =>
        Resolve(scope, step) is var value && value == InjectionPoint.Absent ? Point!.Default : value;
}
