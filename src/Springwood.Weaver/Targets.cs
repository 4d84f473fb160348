namespace Springwood.Weaver;

/// <summary>
/// Finds the method that a wrapper is for: by its name, and among overloads by the signature of its <c>Run</c> or its outline.
/// </summary>
internal static class Targets
{
    /// <summary>The method, or null for a partial one that nothing implements.</summary>
    public static MethodDefinition? Find(ModuleDefinition module, TypeDefinition wrapper, CustomAttribute mark)
    {
        var typeName = (string)mark.ConstructorArguments[0].Value;
        var name = (string)mark.ConstructorArguments[1].Value;
        var isStatic = (bool)mark.ConstructorArguments[2].Value;
        var arity = (int)mark.ConstructorArguments[3].Value;
        var run = wrapper.Methods.Single(method => method.Name == "Run");
        string signature = Signature(run, skipped: isStatic ? 0 : 1);
        var found = Matching(module.GetType(typeName), name, isStatic, arity, signature);
        return found is [] && mark.Properties.Any(property => property.Name == "MayBeAbsent")
            ? null
            : Only(found, typeName, name, signature);
    }

    public static MethodDefinition Find(ModuleDefinition module, Outline outline)
    {
        string signature = Signature(outline.Stub, skipped: 0);
        var found = Matching(module.GetType(outline.TypeName), outline.MethodName, outline.IsStatic, arity: 0, signature);
        return Only(found, outline.TypeName, outline.MethodName, signature);
    }

    private static MethodDefinition[] Matching(TypeDefinition? type, string name, bool isStatic, int arity, string signature) =>
    [
        .. (type?.Methods ?? []).Where(method =>
            method.Name == name && method.IsStatic == isStatic && method.GenericParameters.Count == arity
                && Signature(method, 0) == signature),
    ];

    private static MethodDefinition Only(MethodDefinition[] found, string typeName, string name, string signature) =>
        found is [{ HasBody: true } only] ? only : throw new InvalidOperationException(
            $"{typeName} has {found.Length} methods {name} with a body and the signature {signature}.");

    private static string Signature(MethodDefinition method, int skipped)
    {
        var parameters = method.Parameters.Skip(skipped).Select(parameter => NameOf(parameter.ParameterType));
        return $"{NameOf(method.ReturnType)}({string.Join(", ", parameters)})";
    }

    // A wrapper's type parameters have the names of those that they stand for.
    private static string NameOf(TypeReference type) => type switch
    {
        IModifierType modified => NameOf(modified.ElementType),
        ByReferenceType reference => NameOf(reference.ElementType) + "&",
        ArrayType array => $"{NameOf(array.ElementType)}[{array.Rank}]",
        GenericInstanceType generic =>
            $"{NameOf(generic.ElementType)}<{string.Join(", ", generic.GenericArguments.Select(NameOf))}>",
        GenericParameter parameter => "!" + parameter.Name,
        _ => type.FullName,
    };
}
