namespace Springwood.Components;

/// <summary>Puts one decorator around the instances of one binding.</summary>
internal sealed class Decoration(Decorator decorator, ComponentContext context)
{
    private Func<object, IServiceProvider, object>? _wrap = decorator.Wrap;

    public Type By => decorator.By;

    public void Apply(Instance instance, IServiceProvider scope)
    {
        if (instance.Find(decorator.Service, isDecorated: true) is not { } inner)
        {
            return;
        }

        _wrap ??= PlanConstruction();
        object wrapper = _wrap(inner, scope)
            ?? throw new InvalidOperationException($"A decorator of {TypeNames.Of(decorator.Service)} returned null.");
        if (wrapper == inner)
        {
            return;
        }

        instance.Wrap(wrapper, decorator.IsForAll ? null : decorator.Service, By);
        if (decorator.IsAdvice)
        {
            // The advice of a generated decorator sees the object inside it.
            instance.Disown(wrapper);
            context.BindAdvice(inner, scope);
        }
        else if (context.Advice?.IsAdvised(wrapper.GetType()) == true)
        {
            context.BindAdvice(wrapper, scope);
        }
    }

    private Func<object, IServiceProvider, object> PlanConstruction()
    {
        var service = decorator.Service;
        var planner = new DependencyPlanner(context.Registry, null);
        var (constructor, arguments) = ConstructorChoice.Choose(
            By, isDeclared: true, point => point.Type == service ? Dependency.Constant(point, null) : planner.Plan(point));
        var invoker = constructor is null ? null : ConstructorInvoker.Create(constructor);
        return (inner, scope) =>
        {
            object?[] values =
                [.. arguments.Select(each => each.Point?.Type == service ? inner : each.ResolveArgument(scope, null))];
            return context.Inject(invoker!.Invoke(values.AsSpan()), scope);
        };
    }
}
