using Springwood.Generators.Aspects;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Misuse;

/// <summary>The places where an attribute is allowed, but nothing reads it.</summary>
internal static class IdlePlaces
{
    /// <summary>The cause and the fix, or null if the attribute may take effect.</summary>
    public static string? Find(ISymbol owner, AttributeData attribute)
    {
        var type = attribute.AttributeClass;
        if (type.Is("Springwood", "MdcAttribute"))
        {
            return OfMdc(owner);
        }

        if (type.Is("Springwood", "SecretAttribute"))
        {
            return IdleSecrets.Find(owner);
        }

        if (type.Is("Springwood", "AspectOrderAttribute") && !AspectShape.IsAspect(owner as ITypeSymbol))
        {
            return "it has no effect, because the class is no aspect. Set Order on each aspect where that is used.";
        }

        if (type.Is("Springwood", "AliasForAttribute"))
        {
            return OfAlias(owner.ContainingType, attribute.ConstructorArguments.FirstOrDefault().Value as ITypeSymbol);
        }

        if (owner is INamedTypeSymbol advised && AspectShape.IsAspect(type) && HasNothingToAdvise(advised))
        {
            return "it has no effect, because the type declares no method that it would advise. Private and inherited methods, "
                + "properties and Dispose are left out. Put it on the members themselves, or on the base class.";
        }

        return null;
    }

    private static string? OfMdc(ISymbol owner) => owner switch
    {
        IPropertySymbol { IsStatic: true } or IPropertySymbol { IsIndexer: true } or IPropertySymbol { GetMethod: null } =>
            "it has no effect, because only an instance property with a getter is read. Mark one, or call Mdc.Push.",
        IParameterSymbol { ContainingType.TypeKind: TypeKind.Delegate } =>
            "it has no effect on a delegate's parameter. Mark the parameter of the method itself.",
        IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } parameter
            when !HasPropertyFor(parameter) =>
            "it has no effect, because a constructor's parameter stands for the property of its name, and there is none. "
            + "Mark the property, or call Mdc.Push.",
        _ => null,
    };

    // Where the class stands for other aspects, each use of it is an error that says the same.
    private static string? OfAlias(INamedTypeSymbol owner, ITypeSymbol? target)
    {
        if (!IsAttribute(owner))
        {
            return "it has no effect, because the property's class is no attribute. Derive that from Attribute.";
        }

        return owner.IsSealed && AspectShape.IsAspect(target) && !AspectUse.Of(owner).Any()
            ? $"it has no effect, because {target!.Name} is not on the property's class. Put it there."
            : null;
    }

    private static bool HasPropertyFor(IParameterSymbol parameter) => parameter.ContainingType.AndBaseTypes()
        .SelectMany(type => type.GetMembers()).OfType<IPropertySymbol>()
        .Any(property => string.Equals(property.Name, parameter.Name, StringComparison.OrdinalIgnoreCase));

    private static bool IsAttribute(INamedTypeSymbol type) => type.AndBaseTypes().Any(each => each.Is("System", "Attribute"));

    // Where a class can be derived from, the aspect may be meant for the methods of the derived ones.
    private static bool HasNothingToAdvise(INamedTypeSymbol type) =>
        (type.IsSealed || type.IsStatic)
        && !IsAttribute(type)
        && !type.GetMembers().OfType<IMethodSymbol>().Any(method => new Family(method, type, null).IsOrdinary());
}
