namespace Springwood.Generators.Components;

/// <summary>Tells whether code names a class, and so may register it under some condition.</summary>
internal static class Mentions
{
    /// <summary>Its own declarations do not count.</summary>
    public static bool Exist(Compilation compilation, INamedTypeSymbol type) =>
        compilation.SyntaxTrees.Any(tree => NamesIn(tree, type).Any(name => Means(compilation, name, type)));

    private static IEnumerable<SimpleNameSyntax> NamesIn(SyntaxTree tree, INamedTypeSymbol type)
    {
        // Most files are ruled out by their text, which is far quicker than walking them.
        if (!tree.GetText().ToString().Contains(type.Name))
        {
            return [];
        }

        var own = type.DeclaringSyntaxReferences.Where(each => each.SyntaxTree == tree).Select(each => each.Span).ToList();
        return tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            .Where(name => name.Identifier.ValueText == type.Name && !own.Exists(span => span.Contains(name.Span)));
    }

    private static bool Means(Compilation compilation, SimpleNameSyntax name, INamedTypeSymbol type) =>
        SymbolEqualityComparer.Default.Equals(
            compilation.GetSemanticModel(name.SyntaxTree).GetSymbolInfo(name).Symbol?.OriginalDefinition, type);
}
