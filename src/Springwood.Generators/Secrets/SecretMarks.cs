using Springwood.Generators.Emit;

namespace Springwood.Generators.Secrets;

/// <summary>
/// Finds <c>[Secret]</c> and Microsoft's data classifications. A mark is given as the C# that makes its attribute.
/// </summary>
internal static class SecretMarks
{
    public const string Registry = "global::Springwood.CompilerServices.Secrets";
    public const string Plain = "new global::Springwood.SecretAttribute()";

    private const string Classification = "Microsoft.Extensions.Compliance.Classification";

    public static string? In(IEnumerable<AttributeData> attributes, Compilation compilation) =>
        attributes.FirstOrDefault(IsMark) is not { } mark ? null
            : compilation.CanName(mark.AttributeClass!) && mark.AttributeConstructor is not null ? AttributeText.New(mark)
            : Plain;

    /// <summary>
    /// The mark of a parameter, field, property or method's result, or of what that overrides, implements or is made from.
    /// </summary>
    public static string? Of(ISymbol? symbol, Compilation compilation) => symbol switch
    {
        IFieldSymbol => In(symbol.GetAttributes().Concat(Positional(symbol)), compilation),
        IPropertySymbol property =>
            In(AndBases(property).SelectMany(AttributesOf).Concat(Positional(property)), compilation),
        IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.PropertySet } setter } =>
            Of(setter.AssociatedSymbol, compilation),
        IParameterSymbol { ContainingSymbol: IMethodSymbol method } parameter => In(
            AndBases(method).OfType<IMethodSymbol>().Where(m => parameter.Ordinal >= 0 && parameter.Ordinal < m.Parameters.Length)
                .SelectMany(m => m.Parameters[parameter.Ordinal].GetAttributes()),
            compilation),
        IParameterSymbol => In(symbol.GetAttributes(), compilation),
        IMethodSymbol method =>
            In(AndBases(method).OfType<IMethodSymbol>().SelectMany(m => m.GetReturnTypeAttributes()), compilation),
        _ => null,
    };

    /// <summary>The mark of the first secret that an expression mentions. What is computed from a secret is one too.</summary>
    public static string? Within(ExpressionSyntax expression, SemanticModel model, CancellationToken cancellation) => expression
        .DescendantNodesAndSelf(node => !IsNameOf(node))
        .Select(node => MarkAt(node, model, cancellation))
        .FirstOrDefault(mark => mark is not null);

    public static bool IsNameOf(SyntaxNode node) =>
        node is InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.ValueText: "nameof" } };

    public static bool IsKey(ISymbol? symbol) =>
        ((symbol as IFieldSymbol)?.Type ?? (symbol as IPropertySymbol)?.Type).Is("Springwood", "MdcKey");

    public static bool IsMark(AttributeData attribute) =>
        attribute.AttributeClass is { Name: not "NoDataClassificationAttribute" } type
        && (type.Is("Springwood", "SecretAttribute")
            || type.AndBaseTypes().Any(each => each.Is(Classification, "DataClassificationAttribute")));

    /// <summary>Those of a property, and of its backing field and accessors.</summary>
    private static IEnumerable<AttributeData> AttributesOf(ISymbol property) =>
    [
        .. property.GetAttributes(),
        .. property.ContainingType.GetMembers($"<{property.Name}>k__BackingField").SelectMany(field => field.GetAttributes()),
        .. (property as IPropertySymbol)?.GetMethod?.GetReturnTypeAttributes() ?? [],
        .. (property as IPropertySymbol)?.SetMethod?.Parameters.Last().GetAttributes() ?? [],
    ];

    private static string? MarkAt(SyntaxNode node, SemanticModel model, CancellationToken cancellation)
    {
        if (node is not (SimpleNameSyntax or ElementAccessExpressionSyntax or ElementBindingExpressionSyntax
            or FieldExpressionSyntax))
        {
            return SecretText.IsMadeBy(node, model, cancellation) ? Plain : null;
        }

        var symbol = model.GetSymbolInfo(node, cancellation).Symbol;
        if (symbol is ILocalSymbol local)
        {
            return SecretCopies.MarkOf(local, model, cancellation);
        }

        return IsKey(symbol) ? null : Of((symbol as IFieldSymbol)?.AssociatedSymbol ?? symbol, model.Compilation);
    }

    private static IEnumerable<AttributeData> Positional(ISymbol member) => member.ContainingType.InstanceConstructors
        .SelectMany(constructor => constructor.Parameters)
        .Where(parameter => string.Equals(parameter.Name, member.Name.TrimStart('_'), StringComparison.OrdinalIgnoreCase))
        .SelectMany(parameter => parameter.GetAttributes());

    private static IEnumerable<ISymbol> AndBases(ISymbol member)
    {
        for (var current = member; current is not null; current = (current as IMethodSymbol)?.OverriddenMethod
            ?? (ISymbol?)(current as IPropertySymbol)?.OverriddenProperty)
        {
            yield return current;
        }

        var name = member.Name.Substring(member.Name.LastIndexOf('.') + 1);
        foreach (var declared in member.ContainingType?.AllInterfaces.SelectMany(face => face.GetMembers(name)) ?? [])
        {
            if (SymbolEqualityComparer.Default.Equals(
                member.ContainingType!.FindImplementationForInterfaceMember(declared), member))
            {
                yield return declared;
            }
        }
    }
}
