using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>
/// Tells which wrappers are left to the build step, which writes one in a fraction of the time that the compiler and the
/// analyzers take over it. It knows the common kind of method alone, and the others get their wrappers in C#.
/// </summary>
internal static class Outlining
{
    public static bool Suits(IMethodSymbol method, IEnumerable<AspectUse> aspects, Placement place) =>
        place.Host is null
        && IsPlain(method)
        && HasPlainSignature(method)
        && aspects.All(use => TakesAnyCall(use, Returns.KindOf(method) > ReturnKind.Value));

    private static bool IsPlain(IMethodSymbol method) =>
        method is { IsGenericMethod: false, ContainingType.IsGenericType: false }
            and not { IsStatic: false, ContainingType.IsValueType: true }
            and not { IsPartialDefinition: true, PartialImplementationPart: null }
        && !WrapperReader.IsObsolete(method);

    private static bool HasPlainSignature(IMethodSymbol method) =>
        Returns.KindOf(method) < ReturnKind.Enumerable
        && method.Parameters.All(parameter => parameter.RefKind == RefKind.None && !Obstacles.IsOpaque(parameter.Type))
        && !UnseenTypes.AreIn(method);

    // An outline's advice is called through a generic method, which can promise no more of its type arguments than this.
    private static bool TakesAnyCall(AspectUse use, bool isAsync)
    {
        var shape = new AspectShape(use.Class);
        if ((isAsync ? shape.InvokeAsync : shape.Invoke) is not { } invoke)
        {
            return true;
        }

        if (shape.IsOverloaded(invoke))
        {
            return false;
        }

        var call = invoke.TypeParameters[0];
        var result = invoke.TypeParameters[1];
        return call is { HasUnmanagedTypeConstraint: false, HasReferenceTypeConstraint: false, ConstraintTypes.Length: 1 }
            && call.ConstraintTypes[0] is INamedTypeSymbol face
            && face.TypeArguments.All(type => SymbolEqualityComparer.Default.Equals(type, result))
            && !result.HasConstructorConstraint
            && invoke.TypeParameters.All(
                each => each.Attribute("System.Diagnostics.CodeAnalysis", "DynamicallyAccessedMembersAttribute") is null);
    }
}
