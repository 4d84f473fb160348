namespace Springwood.Components;

/// <summary>Types as messages name them, and whose they are.</summary>
internal static class TypeNames
{
    private static readonly string[] Ours =
    [
        "Springwood,", "Springwood.Core,", "Springwood.Logging,", "Springwood.Aspects,", "Springwood.Components,",
        "Springwood.AspNetCore,",
    ];

    /// <summary>The name as C# writes it.</summary>
    public static string Of(Type type) => type switch
    {
        { IsGenericParameter: true } => type.Name,
        { IsArray: true } => Of(type.GetElementType()!) + "[]",
        { DeclaringType: { } outer } => $"{Of(outer)}.{Short(type)}",
        { Namespace: { } space } => $"{space}.{Short(type)}",
        _ => Short(type),
    };

    public static string Short(Type type) => type.Name.Split('`') is [var stem, _]
        ? $"{stem}<{string.Join(", ", type.GetGenericArguments().Select(Short))}>"
        : type.Name;

    /// <summary>Whether a type is .NET's or Springwood's, and so has none of the application's attributes.</summary>
    public static bool IsPlatform(Type type) => IsDotNet(type) || IsSpringwood(type);

    /// <summary>An application may have such a name too, but .NET's own assemblies are all signed.</summary>
    public static bool IsDotNet(Type type) => type.Assembly.FullName is { } name
        && (name.StartsWith("Microsoft.", StringComparison.Ordinal) || name.StartsWith("System.", StringComparison.Ordinal))
        && !name.EndsWith("PublicKeyToken=null", StringComparison.Ordinal);

    public static bool IsSpringwood(Type type)
    {
        string name = type.Assembly.FullName ?? "";
        foreach (string ours in Ours)
        {
            if (name.StartsWith(ours, StringComparison.Ordinal))
            {
                return true;
            }
        }

        return false;
    }
}
