using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>
/// Type parameters as C#: their declaration, their use, and their constraints. Each is empty where there are none.
/// </summary>
internal sealed record TypeParameters(string Declaration, string Arguments, string Constraints)
{
    public static TypeParameters Of(IReadOnlyList<ITypeParameterSymbol> parameters) =>
        parameters.Count == 0 ? new("", "", "") : new(
            $"<{string.Join(", ", parameters.Select(p => Annotation(p) + SourceWriter.Identifier(p.Name)))}>",
            $"<{string.Join(", ", parameters.Select(p => SourceWriter.Identifier(p.Name)))}>",
            string.Concat(parameters.Select(p => ConstraintsOf(p).ToList() is { Count: > 0 } all
                ? $" where {SourceWriter.Identifier(p.Name)} : {string.Join(", ", all)}"
                : "")));

    // The trimmer follows this from the method to its moved body only if each step has it.
    private static string Annotation(ITypeParameterSymbol parameter) =>
        parameter.Attribute("System.Diagnostics.CodeAnalysis", "DynamicallyAccessedMembersAttribute") is { } attribute
            ? $"[{AttributeText.New(attribute).Substring("new ".Length)}] "
            : "";

    private static IEnumerable<string> ConstraintsOf(ITypeParameterSymbol parameter) =>
    [
        .. KindOf(parameter),
        .. parameter.ConstraintTypes.Where(
            type => type.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType))
            .OrderBy(type => type.TypeKind != TypeKind.Class).Select(type => type.GlobalName()),
        .. parameter.HasConstructorConstraint ? ["new()"] : (string[])[],
        .. parameter.AllowsRefLikeType ? ["allows ref struct"] : (string[])[],
    ];

    private static string[] KindOf(ITypeParameterSymbol parameter) => parameter switch
    {
        { HasUnmanagedTypeConstraint: true } => ["unmanaged"],
        { HasValueTypeConstraint: true } => ["struct"],
        { HasReferenceTypeConstraint: true } when parameter.ConstraintTypes.All(t => t.TypeKind != TypeKind.Class) => ["class"],
        _ => [],
    };
}
