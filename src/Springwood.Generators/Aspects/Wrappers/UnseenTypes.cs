namespace Springwood.Generators.Aspects;

/// <summary>
/// A type that another generator writes, such as a Razor component, is known here only by the name that the user gave. The
/// wrapper finds it through the same namespaces as the method does.
/// </summary>
internal static class UnseenTypes
{
    public static bool AreIn(IMethodSymbol method) => HasOne(method.ReturnType) || method.Parameters.Any(p => HasOne(p.Type));

    /// <summary>The using directives for a method's wrapper; none if all types of its signature are known.</summary>
    public static IEnumerable<string> ImportsFor(IMethodSymbol method)
    {
        if (!AreIn(method))
        {
            yield break;
        }

        for (var outer = method.ContainingNamespace; !outer.IsGlobalNamespace; outer = outer.ContainingNamespace)
        {
            yield return $"using global::{outer.ToDisplayString()};";
        }

        foreach (var directive in (method.AssociatedSymbol ?? method).DeclaringSyntaxReferences
            .SelectMany(reference => reference.GetSyntax().Ancestors()).SelectMany(node => node.ChildNodes())
            .OfType<UsingDirectiveSyntax>().Where(directive => directive.GlobalKeyword.IsKind(SyntaxKind.None)))
        {
            yield return directive.ToString();
        }
    }

    /// <summary>Such a type with a question mark may be a class, which <c>typeof</c> takes only as an element.</summary>
    public static string TypeOf(ITypeSymbol type) => WrapperReader.NameOf(type) is var name && HasOne(type) && name.Last() == '?'
        ? $"typeof({name}[]).GetElementType()"
        : $"typeof({name})";

    private static bool HasOne(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => HasOne(array.ElementType),
        INamedTypeSymbol named => named.TypeKind == TypeKind.Error || named.TypeArguments.Any(HasOne),
        _ => false,
    };
}
