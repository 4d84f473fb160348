using Springwood.Generators.Emit;

namespace Springwood.Generators.Loggers;

/// <summary>
/// Finds <c>[Log]</c> on a symbol, or on the class of one of its attributes. On an attribute's class it may also be meant for
/// that class's own code, as in an aspect or a filter that logs.
/// </summary>
internal static class LogMarks
{
    private const int MaxNesting = 16;

    /// <summary>The attribute on the symbol, then those that lead from it to <c>[Log]</c>; or null.</summary>
    public static AttributeData[]? Find(ISymbol symbol) => symbol is INamedTypeSymbol type && IsAttribute(type)
        ? Find([.. symbol.GetAttributes().Where(IsLog)], 0)
        : Find([.. symbol.GetAttributes()], 0);

    /// <summary>Whether the target is to get a logger, or else a diagnostic.</summary>
    public static bool IsMeant(LogRequest request, AttributeData[] chain)
    {
        if (request.IsDirect)
        {
            return request.Target is not INamedTypeSymbol type || !IsAttribute(type) || IsPartial(type) || HasCode(type);
        }

        // A class that could have a logger of its own may have [Log] only for that. Its users then get one only where it fits.
        var marked = chain[chain.Length - 2].AttributeClass!;
        return (marked.DeclaringSyntaxReferences.Length > 0 && !IsPartial(marked)) || Fits(request);
    }

    /// <summary>The constant that the attributes pass to a member of <c>[Log]</c> by <c>[AliasFor]</c>, or null.</summary>
    public static object? Aliased(AttributeData[] chain, string member) => Aliased(chain, chain.Length - 1, member);

    private static object? Aliased(AttributeData[] chain, int index, string member)
    {
        if (index == 0)
        {
            return null;
        }

        var outer = chain[index - 1];
        var property = outer.AttributeClass!.AndBaseTypes().SelectMany(type => type.GetMembers()).OfType<IPropertySymbol>()
            .FirstOrDefault(each => each.GetAttributes().Any(alias => IsAlias(alias, each, chain[index], member)));
        return property is null ? null : Aliased(chain, index - 1, property.Name) ?? Given(outer, property.Name);
    }

    private static bool IsAlias(AttributeData alias, IPropertySymbol property, AttributeData inner, string member) =>
        alias.AttributeClass.Is("Springwood", "AliasForAttribute") && alias.ConstructorArguments.Length == 2
        && SymbolEqualityComparer.Default.Equals(alias.ConstructorArguments[0].Value as ISymbol, inner.AttributeClass)
        && member.Equals(alias.ConstructorArguments[1].Value as string ?? property.Name, StringComparison.OrdinalIgnoreCase);

    private static object? Given(AttributeData attribute, string name)
    {
        var positional = attribute.AttributeConstructor!.Parameters
            .Zip(attribute.ConstructorArguments, (parameter, value) => (parameter.Name, Value: value));
        return attribute.NamedArguments.Select(pair => (Name: pair.Key, pair.Value)).Concat(positional)
            .Where(each => name.Equals(each.Name, StringComparison.OrdinalIgnoreCase))
            .Select(each => each.Value.Kind == TypedConstantKind.Array ? null : each.Value.Value).FirstOrDefault();
    }

    private static AttributeData[]? Find(AttributeData[] attributes, int depth)
    {
        if (Array.Find(attributes, IsLog) is { } own)
        {
            return [own];
        }

        foreach (var attribute in depth < MaxNesting ? attributes : [])
        {
            if (attribute is not { AttributeClass: { } type, AttributeConstructor: not null } || !MayHaveLog(type)
                || HasCode(type))
            {
                continue;
            }

            var inner = type.GetAttributes().Where(each => !SymbolEqualityComparer.Default.Equals(each.AttributeClass, type));
            if (Find([.. inner], depth + 1) is { } rest)
            {
                return [attribute, .. rest];
            }
        }

        return null;
    }

    private static bool Fits(LogRequest request)
    {
        if (LogChecks.All(request).Any())
        {
            return false;
        }

        return request.Property is not null
            || !request.Owner.AndBaseTypes().Skip(1).SelectMany(type => type.GetMembers(request.Member))
                .Any(member => member.DeclaredAccessibility != Accessibility.Private);
    }

    private static bool IsLog(AttributeData attribute) =>
        attribute.AttributeConstructor is not null && attribute.AttributeClass.Is("Springwood", "LogAttribute");

    private static bool IsAttribute(INamedTypeSymbol type) => type.AndBaseTypes().Any(each => each.Is("System", "Attribute"));

    private static bool MayHaveLog(INamedTypeSymbol type) =>
        type.ContainingModule?.ReferencedAssemblies.Any(assembly => assembly.Name == "Springwood.Core") == true;

    // Another assembly's private methods cannot be seen, and something visible must call them.
    private static bool HasCode(INamedTypeSymbol type) => type.GetMembers().OfType<IMethodSymbol>().Any(method =>
        method.MethodKind == MethodKind.ExplicitInterfaceImplementation
        || method is { MethodKind: MethodKind.Ordinary, DeclaredAccessibility: not Accessibility.Private });

    private static bool IsPartial(INamedTypeSymbol type) => type.DeclaringSyntaxReferences.Any(reference =>
        reference.GetSyntax() is TypeDeclarationSyntax part && part.Modifiers.Any(SyntaxKind.PartialKeyword));
}
