using Springwood.Generators.Emit;

namespace Springwood.Generators.Secrets;

/// <summary>Finds a type's secret members, keys and <c>[LoggerMessage]</c> parameters.</summary>
internal static class SecretTypes
{
    private const int MaxTypes = 200;

    public static SecretFindings Read(GeneratorSyntaxContext context, CancellationToken cancellation)
    {
        var statements = new List<string>();
        var problems = new List<Problem>();
        var compilation = context.SemanticModel.Compilation;
        if (context.SemanticModel.GetDeclaredSymbol(context.Node, cancellation) is not INamedTypeSymbol type)
        {
            return new(new([]), new([]), new([]));
        }

        foreach (var member in type.GetMembers()
            .Where(member => member.DeclaringSyntaxReferences.Any(r => r.SyntaxTree == context.Node.SyntaxTree)))
        {
            if (SecretMarks.IsKey(member) && SecretMarks.Of(member, compilation) is { } mark)
            {
                if (NameOfKey(member, context.SemanticModel, cancellation) is { } name)
                {
                    statements.Add($"InKey({SourceWriter.Literal(name)}, {mark})");
                }
                else
                {
                    problems.Add(Problem.At(member.Locations[0], SecretGenerator.Exposed, "give the key a constant name"));
                }
            }
            else if (member is IMethodSymbol method && LoggerMessageCalls.TemplateOf(method) is { } template)
            {
                statements.AddRange(
                    from parameter in method.Parameters
                    let secret = SecretMarks.In(parameter.GetAttributes(), compilation)
                    where secret is not null
                    select $"InTemplate({SourceWriter.Literal(template)}, {SourceWriter.Literal(parameter.Name)}, "
                        + $"{secret})");
                statements.AddRange(
                    from parameter in method.Parameters
                    from tag in TelemetryTags.Of(parameter, compilation)
                    select $"InTemplate({SourceWriter.Literal(template)}, {SourceWriter.Literal(tag.Name)}, {tag.Mark})");
            }
        }

        var seen = new HashSet<ITypeSymbol>(SymbolEqualityComparer.Default);
        var holds = Holds(type, seen, compilation);
        if (holds)
        {
            statements.Add("InMembers()");
        }

        var kept = from each in holds ? seen.OfType<INamedTypeSymbol>() : []
                   where !IsPlatform(each) && !each.AndContainingTypes().Any(outer => outer.IsFileLocal)
                   select $"{SourceWriter.Literal(each.OriginalDefinition.GetDocumentationCommentId()!.Substring(2))}, "
                       + $"{SourceWriter.Literal(each.ContainingAssembly.Name)}";
        return new(new(statements), new(kept), new(problems));
    }

    public static bool Holds(ITypeSymbol type, Compilation compilation) =>
        Holds(type, new(SymbolEqualityComparer.Default), compilation);

    public static bool IsPlatform(ITypeSymbol type) =>
        type.ContainingNamespace?.ToDisplayString().Split('.')[0] is null or "System" or "Microsoft";

    private static string? NameOfKey(ISymbol key, SemanticModel model, CancellationToken cancellation) =>
        key.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax(cancellation))
            .Where(node => node.SyntaxTree == model.SyntaxTree)
            .SelectMany(node => node.DescendantNodes().OfType<BaseObjectCreationExpressionSyntax>())
            .Select(creation => creation.ArgumentList?.Arguments.FirstOrDefault()?.Expression)
            .Select(name => name is null ? null : model.GetConstantValue(name, cancellation).Value as string)
            .FirstOrDefault();

    /// <summary>
    /// Whether a value of the type can hold a secret. The types on the ways to one are left in <paramref name="seen"/>.
    /// </summary>
    private static bool Holds(
        ITypeSymbol type, HashSet<ITypeSymbol> seen, Compilation compilation, HashSet<ITypeSymbol>? visited = null)
    {
        visited ??= new(SymbolEqualityComparer.Default);
        if (type.TypeKind is TypeKind.Error or TypeKind.Enum or TypeKind.Delegate || visited.Count > MaxTypes
            || !visited.Add(type))
        {
            return seen.Contains(type);
        }

        var named = type as INamedTypeSymbol;
        ISymbol[] members = named is null || IsPlatform(named)
            ? []
            : [.. named.GetMembers().Where(m => m is IFieldSymbol or IPropertySymbol && !m.IsStatic)];
        ITypeSymbol?[] reached =
        [
            (type as IArrayTypeSymbol)?.ElementType,
            named is null || IsPlatform(named) ? null : named.BaseType,
            .. named?.TypeArguments ?? [],
            .. members.Select(member => (member as IFieldSymbol)?.Type ?? ((IPropertySymbol)member).Type),
        ];

        // Every way is followed, not only the first that leads to a secret.
        var holds = reached.OfType<ITypeSymbol>().Select(next => Holds(next, seen, compilation, visited)).ToList().Contains(true)
            || members.Any(member => SecretMarks.Of(member, compilation) is not null)
            || (members.Length > 0
                && named!.InstanceConstructors.SelectMany(c => c.Parameters).Any(p => p.GetAttributes().Any(SecretMarks.IsMark)));
        seen.UnionWith(holds ? [type] : []);
        return holds;
    }
}
