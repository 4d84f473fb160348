namespace Springwood.Components;

/// <summary>Closes open generic classes.</summary>
[UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The container closes a class in the same way.")]
[UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "The container closes a class in the same way.")]
internal static class Generics
{
    /// <summary>The open type of a generic one, and any other as it is.</summary>
    public static Type Open(Type type) => type.IsGenericType ? type.GetGenericTypeDefinition() : type;

    /// <summary>Null if the arguments break a constraint.</summary>
    public static Type? TryClose(Type open, Type[] arguments)
    {
        try
        {
            return open.MakeGenericType(arguments);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>
    /// Closes a class so that it is the given service, or gives null. Its type parameters may be in another order than the
    /// service's, or nested in them, as in <c>Batch&lt;T&gt; : IHandler&lt;List&lt;T&gt;&gt;</c>.
    /// </summary>
    public static Type? TryCloseAs(Type open, Type service)
    {
        foreach (var pattern in FormsOf(open, Open(service)))
        {
            var arguments = new Type?[open.GetGenericArguments().Length];
            if (Match(pattern, service, arguments) && !arguments.Contains(null) && TryClose(open, arguments!) is { } closed)
            {
                return closed;
            }
        }

        return null;
    }

    /// <summary>The ways in which a class derives from, or implements, an open service.</summary>
    public static IEnumerable<Type> FormsOf(Type type, Type openService) =>
        ClassModel.Lineage(type).Concat(ClassModel.Of(type).Interfaces()).Where(each => Open(each) == openService);

    private static bool Match(Type pattern, Type actual, Type?[] arguments)
    {
        if (pattern.IsGenericParameter)
        {
            return (arguments[pattern.GenericParameterPosition] ??= actual) == actual;
        }

        if (pattern.IsSZArray && actual.IsSZArray)
        {
            return Match(pattern.GetElementType()!, actual.GetElementType()!, arguments);
        }

        if (pattern.IsGenericType && Open(pattern) == Open(actual))
        {
            return pattern.GetGenericArguments().Zip(actual.GenericTypeArguments)
                .All(pair => Match(pair.First, pair.Second, arguments));
        }

        return pattern == actual;
    }
}
