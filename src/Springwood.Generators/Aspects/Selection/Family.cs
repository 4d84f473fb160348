using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>A method of a type, with the methods that it overrides or implements.</summary>
internal sealed class Family
{
    private readonly IMethodSymbol[] _chain;

    /// <param name="method">The method.</param>
    /// <param name="type">The type whose interfaces count, which may only have inherited the method.</param>
    /// <param name="implementations">The methods of that type's interfaces, by what implements them.</param>
    public Family(IMethodSymbol method, INamedTypeSymbol type, ILookup<ISymbol?, IMethodSymbol>? implementations)
    {
        Method = method;
        Type = type;
        _chain = [.. AndOverridden(method)];
        Implemented = implementations is null ? [] : [.. _chain.SelectMany(each => implementations[each])];
    }

    public IMethodSymbol Method { get; }

    public INamedTypeSymbol Type { get; }

    public IMethodSymbol[] Implemented { get; }

    /// <summary>The name without the interface of an explicit implementation.</summary>
    public string Name => Method.Name.Substring(Method.Name.LastIndexOf('.') + 1);

    /// <summary>Nearest first.</summary>
    public IEnumerable<IMethodSymbol> Methods => _chain.Concat(Implemented);

    public IEnumerable<AttributeData> Attributes => Merge(Methods.Select(AttributesOf));

    public IEnumerable<AttributeData> ResultAttributes => Merge(Methods.Select(m => (IEnumerable<AttributeData>)
        [.. m.GetReturnTypeAttributes(), .. m.MethodKind == MethodKind.PropertyGet ? ValueRules(m) : []]));

    /// <summary>Aspects on an attribute's class are for those who use it.</summary>
    public bool IsInAttribute => Type.AndBaseTypes().Any(type => type.Is("System", "Attribute"));

    /// <summary>Whether the symbol's assembly could have used an attribute of ours. Most are skipped by this.</summary>
    public static bool MayHaveAspects(ISymbol symbol) => symbol.ContainingModule is { } module
        && (module.ContainingAssembly.Name == "Springwood.Core"
            || module.ReferencedAssemblies.Any(a => a.Name is "Springwood.Core" or "Springwood.Aspects"));

    public static ILookup<ISymbol?, IMethodSymbol> ImplementationsIn(INamedTypeSymbol type) =>
        type.AllInterfaces.Where(face =>
            MayHaveAspects(face) || type.AllInterfaces.Any(other => MayHaveAspects(other) && other.AllInterfaces.Contains(face)))
            .SelectMany(face => face.GetMembers()).OfType<IMethodSymbol>()
            .ToLookup(type.FindImplementationForInterfaceMember, SymbolEqualityComparer.Default);

    public static IEnumerable<IMethodSymbol> AndOverridden(IMethodSymbol method)
    {
        for (var current = method; current is not null; current = current.OverriddenMethod)
        {
            yield return current;
        }
    }

    /// <summary>An accessor has its property's attributes, then its own.</summary>
    public static IEnumerable<AttributeData> AttributesOf(IMethodSymbol method) =>
        (method.AssociatedSymbol?.GetAttributes() ?? []).Concat(method.GetAttributes());

    public IEnumerable<AttributeData> AttributesOfParameter(int index) =>
        Merge(Methods.Where(m => index < m.Parameters.Length).Select(m =>
            m.Parameters[index].GetAttributes()
                .Concat(m.MethodKind == MethodKind.PropertySet && index == m.Parameters.Length - 1 ? ValueRules(m) : [])));

    /// <summary>
    /// Whether an aspect on a type, or a pointcut, is meant for it. Disposal, equality and text are the runtime's to call.
    /// </summary>
    public bool IsOrdinary(bool includesPrivate = false) =>
        Method.MethodKind is MethodKind.Ordinary or MethodKind.ExplicitInterfaceImplementation
        && Method is { AssociatedSymbol: null, IsExtern: false }
            and not { IsPartialDefinition: true, PartialImplementationPart: null }
            and not { Name: "PrintMembers", ContainingType.IsRecord: true }
        && (includesPrivate || Method.DeclaredAccessibility != Accessibility.Private
            || !Method.ExplicitInterfaceImplementations.IsEmpty)
        && Name is not ("Dispose" or "DisposeAsync" or "DisposeAsyncCore" or "Equals" or "ToString" or "TryFormat")
        && _chain[_chain.Length - 1].ContainingType.SpecialType
            is not (SpecialType.System_Object or SpecialType.System_ValueType);

    /// <summary>The types and methods whose attributes reach it, furthest first.</summary>
    public IEnumerable<(IEnumerable<AttributeData> Attributes, bool IsInherited)> Layers()
    {
        var takesTypes = IsOrdinary() && !IsInAttribute;
        var faces = Type.AllInterfaces.Where(face => Implemented.Append(Method).Any(m =>
            SymbolEqualityComparer.Default.Equals(m.ContainingType, face) || face.AllInterfaces.Contains(m.ContainingType)));
        foreach (var face in takesTypes ? faces.Reverse() : [])
        {
            yield return (face.GetAttributes(), false);
        }

        foreach (var implemented in Implemented)
        {
            yield return (AttributesOf(implemented), false);
        }

        foreach (var type in Type.AndBaseTypes().Reverse())
        {
            var isBase = !SymbolEqualityComparer.Default.Equals(type, Type);
            yield return (type.GetAttributes().Where(a => takesTypes || a.AttributeClass.Is("Springwood", "NoAdviceAttribute")),
                isBase);
            foreach (var method in _chain.Where(m => SymbolEqualityComparer.Default.Equals(m.ContainingType, type)))
            {
                yield return (AttributesOf(method), isBase);
            }
        }

        // The method of a base interface, in a decorator.
        if (Type.TypeKind == TypeKind.Interface && !SymbolEqualityComparer.Default.Equals(Method.ContainingType, Type))
        {
            yield return (AttributesOf(Method), false);
        }
    }

    // What a property says of its value holds for the setter's parameter and the getter's result.
    private static IEnumerable<AttributeData> ValueRules(IMethodSymbol accessor) =>
        accessor.AssociatedSymbol!.GetAttributes()
            .Where(a => !AspectShape.IsAspect(a.AttributeClass) && !a.AttributeClass.Is("Springwood", "MdcAttribute"));

    /// <summary>An attribute on a nearer method hides those of its class on further ones.</summary>
    private static IEnumerable<AttributeData> Merge(IEnumerable<IEnumerable<AttributeData>> nearestFirst) =>
        nearestFirst.Aggregate(
            Enumerable.Empty<AttributeData>(),
            (nearer, further) =>
            [
                .. nearer,
                .. further.Where(a =>
                    !nearer.Any(n => SymbolEqualityComparer.Default.Equals(n.AttributeClass, a.AttributeClass))),
            ]);
}
