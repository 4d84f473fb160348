using Springwood.Generators.Emit;

namespace Springwood.Generators.Misuse;

/// <summary>The places where <c>[Secret]</c> is allowed, but no value that is logged ever comes from.</summary>
internal static class IdleSecrets
{
    /// <summary>The cause and the fix, or null if the attribute takes effect.</summary>
    public static string? Find(ISymbol owner) => owner switch
    {
        IParameterSymbol { ContainingType.TypeKind: TypeKind.Delegate } or INamedTypeSymbol { TypeKind: TypeKind.Delegate } =>
            "it has no effect on a delegate's parameter or result. Mark that of the method itself.",
        IParameterSymbol parameter when parameter.Type.Is("Springwood", "MdcKey") =>
            "it has no effect on a parameter that is a key. Mark the field or property that holds the key.",
        IFieldSymbol { ContainingType.TypeKind: TypeKind.Enum } =>
            "it has no effect on a member of an enum. Mark the property or parameter that has the value.",
        IMethodSymbol { ReturnsVoid: true } =>
            "it has no effect, because the method returns nothing. Mark its parameters.",
        IMethodSymbol { MethodKind: MethodKind.Conversion or MethodKind.UserDefinedOperator } =>
            "it has no effect on an operator's result. Mark the members that the result is made from.",
        IMethodSymbol method when method.ReturnType.Is("Springwood", "MdcKey") =>
            "it has no effect on a result that is a key. Mark the field or property that holds the key.",
        _ => null,
    };
}
