namespace Springwood.Components;

/// <summary>Makes the sources and processors of definitions, which have to run before there is a container.</summary>
internal static class DefinitionHooks
{
    public static bool IsHook(Type type) =>
        type.IsAssignableTo(typeof(IDefinitionSource)) || type.IsAssignableTo(typeof(IDefinitionProcessor));

    public static List<object> Make(
        List<object> given, List<ComponentDefinition> definitions, IEnumerable<ServiceDescriptor> services,
        ComponentEnvironment environment)
    {
        List<object> hooks = [.. given];
        var registered = services.Where(d => IsHook(d.ServiceType) && !Untracked.Is(d.Lifetime))
            .Select(d => new ComponentDefinition(d));
        var declared = definitions.Where(each => !each.Inclusion.IsOut && IsHook(each.ImplementationType));
        foreach (var definition in declared.Concat(registered))
        {
            object hook = definition.Source.Instance ?? Construct(definition, environment);
            definition.Source = definition.Source.MadeAlready(hook);
            hooks.Add(hook);
        }

        return [.. hooks.Distinct()];
    }

    private static object Construct(ComponentDefinition definition, ComponentEnvironment environment)
    {
        var constructor = definition.Source.IsOpaque ? null : Constructors.Of(definition.ImplementationType, isDeclared: true)
            .FirstOrDefault(each => each.GetParameters().All(parameter => parameter.ParameterType == typeof(IConfiguration)));
        return constructor?.Invoke(
            BindingFlags.DoNotWrapExceptions, null, [.. constructor.GetParameters().Select(_ => environment.Configuration)], null)
            ?? throw new InvalidOperationException(
                $"{definition} runs before the container is built, so it can come from no factory, and its constructor can take "
                + "nothing but IConfiguration.");
    }
}
