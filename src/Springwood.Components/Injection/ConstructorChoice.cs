namespace Springwood.Components;

/// <summary>Chooses a constructor as Microsoft's container does, unless one has <c>[Inject]</c>.</summary>
internal static class ConstructorChoice
{
    /// <summary>The constructor and its arguments. With none, the one argument has the fault.</summary>
    public static (ConstructorInfo?, Dependency[]) Choose(
        Type type, bool isDeclared, Func<InjectionPoint, Dependency> plan, bool isController = false)
    {
        var all = type.IsAbstract ? [] : Constructors.Of(type, isDeclared);
        var marked = isController ? Array.FindAll(all, c => c.IsDefined(typeof(ActivatorUtilitiesConstructorAttribute))) : [];
        var options = (marked.Length > 0 ? marked : all)
            .Select(c => (Constructor: c, Arguments: Array.ConvertAll(c.GetParameters(), p => plan(new InjectionPoint(type, p)))))
            .OrderByDescending(option => option.Arguments.Length)
            .ToList();
        var possible = options.FindAll(option => !option.Arguments.Any(argument => argument.IsMissing));
        if (possible.Count == 0)
        {
            return options.Count > 0 ? options[^1] : Fail($"{TypeNames.Of(type)} is abstract, or has no public constructor.");
        }

        var best = possible[0].Arguments.Select(argument => argument.Point!.Type);
        return possible.Skip(1).All(other => other.Arguments.All(argument => best.Contains(argument.Point!.Type))) ? possible[0]
            : Fail($"The constructors of {TypeNames.Of(type)} are ambiguous. Mark one with [Inject].");

        static (ConstructorInfo?, Dependency[]) Fail(string fault) => (null, [Dependency.Failed(null, fault)]);
    }
}
