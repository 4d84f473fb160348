namespace Springwood.Components;

/// <summary>Lists the constructors among which one is chosen.</summary>
internal static class Constructors
{
    /// <summary>The public ones. Of a declared class, those with <c>[Inject]</c>, else the public ones, else all.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Trimming.Kept)]
    public static ConstructorInfo[] Of(Type type, bool isDeclared)
    {
        if (!isDeclared)
        {
            return type.GetConstructors();
        }

        var all = type.GetConstructors(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
        if (all.Length == 1)
        {
            return all;
        }

        if (Array.FindAll(all, each => each.IsDefined(typeof(InjectAttribute))) is { Length: > 0 } marked)
        {
            return marked;
        }

        return Array.FindAll(all, each => each.IsPublic) is { Length: > 0 } open ? open : all;
    }

    /// <summary>
    /// Whether each constructor has a parameter that the container could not fill, so that no working class is changed.
    /// </summary>
    public static bool AllNeed(Type type, Func<Type, bool> isBeyondContainer)
    {
        var all = Of(type, isDeclared: false);
        return all.Length > 0 && Array.TrueForAll(all, each => Array.Exists(
            each.GetParameters(), parameter => isBeyondContainer(parameter.ParameterType) && !parameter.HasDefaultValue));
    }
}
