namespace Springwood.Components;

/// <summary>
/// How a component is made: by a constructor, a factory method or a factory, or not at all if it was handed in.
/// </summary>
internal sealed class Construction
{
    private readonly BoundComponent _component;
    private readonly ComponentSource _source;
    private readonly ConstructorInvoker? _constructor;
    private readonly Dependency[] _arguments = [];
    private readonly Dependency[] _first;
    private readonly BoundComponent? _owner;

    public Construction(BoundComponent component, IDependencySource container)
    {
        _component = component;
        _source = component.Plan.Source;
        _first = component.Plan.IsComponent ? [.. StartedFirst(component, container)] : [];
        var planner = new DependencyPlanner(container, component);
        if (_source.Method is { } method)
        {
            var owner = component.Definition.Inclusion.Owner!;
            _arguments = [.. method.Parameters.Select(p => planner.Plan(new InjectionPoint(owner.ImplementationType, p)))];
            _owner = ((MethodInfo)method.Info).IsStatic ? null : container.Bind(owner);
        }
        else if (!_source.IsOpaque)
        {
            (var constructor, _arguments) =
                ConstructorChoice.Choose(component.Type, component.Plan.IsDeclared, planner.Plan, component.Plan.IsController);
            _constructor = constructor is null ? null : ConstructorInvoker.Create(constructor);
        }

        Dependency[] onOwner = _owner is null ? [] : [new(null, _ => null, [_owner])];
        Dependencies = [.. _first, .. onOwner, .. _arguments];
    }

    public Dependency[] Dependencies { get; }

    public object? Make(IServiceProvider scope, Step step)
    {
        foreach (var dependency in _first)
        {
            dependency.Resolve(scope, step);
        }

        if (_source.Factory is { } factory)
        {
            return step.Call(factory, _component.Key);
        }

        if (_source.Instance is { } instance)
        {
            return instance;
        }

        object? owner = _owner?.ResolveTarget(scope);
        object?[] values = _arguments.Length == 0 ? [] : new object?[_arguments.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = _arguments[i].ResolveArgument(scope, step);
        }

        if (_constructor is not null)
        {
            return _constructor.Invoke(values.AsSpan());
        }

        return _source.Method!.Invoke(owner, values) ?? throw new InvalidOperationException(
            $"The {_component.Definition.Origin} returned null. Give it a condition instead.");
    }

    private static IEnumerable<Dependency> StartedFirst(BoundComponent component, IDependencySource container)
    {
        foreach (var type in component.Definition.DependsOnTypes)
        {
            yield return On(container.All(type, null), type, TypeNames.Of(type));
        }

        foreach (string name in component.Definition.DependsOnNames)
        {
            yield return On(container.Named(typeof(object), name), null, $"\"{name}\"");
        }

        Dependency On(BoundComponent[] targets, Type? type, string label)
        {
            if (targets.Length == 0)
            {
                return Dependency.Failed(
                    null, $"[DependsOn] of {component.Label} names {label}, which is not registered. Register or remove it.");
            }

            return new(null, scope => Array.ConvertAll(targets, target => Start(target, type, scope)), targets);
        }

        static object? Start(BoundComponent target, Type? type, IServiceProvider scope) =>
            target.Plan.IsManaged ? target.ResolveTarget(scope) : scope.GetService(type!);
    }
}
