using Springwood.Generators.Emit;

namespace Springwood.Generators.Components;

/// <summary>Names exactly the members that are read at run time, so that a trimmed or native program has them.</summary>
internal sealed class KeptMembers(Compilation compilation)
{
    private const string Kinds = "DynamicallyAccessedMemberTypes";
    private const int MostSettingsTypes = 500;

    private readonly HashSet<ISymbol> _settings = new(SymbolEqualityComparer.Default);

    public List<string> Lines { get; } = [];

    /// <summary>For the classes that no attribute can name.</summary>
    public List<string> Calls { get; } = [];

    /// <summary>A private class is found by its name, which the trimmer follows too.</summary>
    public string TypeOf(INamedTypeSymbol type) => Nameable(type) is { } name ? $"typeof({name})"
        : $"global::System.Type.GetType({SourceWriter.Literal(FullName(type, "+"))}, true)";

    public void Class(INamedTypeSymbol type, bool withProperties) => Keep(
        $"{Kinds}.PublicConstructors | {Kinds}.NonPublicConstructors | {Kinds}.Interfaces"
            + (withProperties ? $" | {Kinds}.PublicProperties" : ""),
        type);

    public void Properties(INamedTypeSymbol type) => Keep($"{Kinds}.PublicProperties", type);

    public void Member(ISymbol member)
    {
        // An explicit implementation, a backing field, an accessor and an indexer have no name that the trimmer reads.
        var what = member switch
        {
            IMethodSymbol { MethodKind: MethodKind.Constructor or MethodKind.StaticConstructor } => null,
            IMethodSymbol { CanBeReferencedByName: true, Arity: > 0 } generic =>
                SourceWriter.Literal($"{member.Name}``{generic.Arity}"),
            { CanBeReferencedByName: true } => SourceWriter.Literal(member.Name),
            IMethodSymbol => $"{Kinds}.PublicMethods | {Kinds}.NonPublicMethods",
            IPropertySymbol => $"{Kinds}.PublicProperties | {Kinds}.NonPublicProperties",
            _ => $"{Kinds}.NonPublicFields",
        };
        if (what is not null)
        {
            Keep(what, member.ContainingType);
        }
    }

    /// <summary>What <c>[AliasFor]</c> reads and sets.</summary>
    public void Attributes(List<AttributeData> attributes)
    {
        foreach (var type in attributes.Select(attribute => attribute.AttributeClass!))
        {
            var targets = type.AndBaseTypes().SelectMany(each => each.GetMembers())
                .Select(member => member.Attribute("Springwood", "AliasForAttribute"))
                .Select(alias => alias?.ConstructorArguments.FirstOrDefault().Value).OfType<INamedTypeSymbol>().ToList();
            foreach (var each in targets.Count == 0 ? [] : targets.Append(type))
            {
                Keep($"{Kinds}.PublicProperties | {Kinds}.NonPublicFields", each);
            }
        }
    }

    /// <summary>Methods are kept by name, since the compiler does not see another assembly's private and internal ones.</summary>
    public void Product(INamedTypeSymbol product, string?[] methods)
    {
        if (!product.AllInterfaces.IsEmpty)
        {
            Keep($"{Kinds}.Interfaces", product);
        }

        foreach (var type in product.AndBaseTypes().Concat(product.AllInterfaces).OfType<INamedTypeSymbol>())
        {
            foreach (var name in methods.OfType<string>().Where(name => type.GetMembers(name).Length > 0
                || (type is { TypeKind: TypeKind.Class, SpecialType: SpecialType.None } && !type.Locations[0].IsInSource)))
            {
                Keep(SourceWriter.Literal(name), type);
            }
        }
    }

    /// <summary>A type that settings are bound to, and all that it reaches.</summary>
    public void Settings(ITypeSymbol type, List<string> calls)
    {
        if (type.SpecialType != SpecialType.None || _settings.Count > MostSettingsTypes || !_settings.Add(type)
            || !compilation.CanName(type))
        {
            return;
        }

        ITypeSymbol[] inner = type is IArrayTypeSymbol array
            ? [array.ElementType]
            : [.. (type as INamedTypeSymbol)?.TypeArguments ?? []];
        if (type is INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct } own && !Marks.IsPlatform(own))
        {
            Keep($"{Kinds}.PublicProperties | {Kinds}.PublicParameterlessConstructor", own);
            inner = [.. own.AndBaseTypes().SelectMany(each => each.GetMembers()).OfType<IPropertySymbol>()
                .Where(property => property is { DeclaredAccessibility: Accessibility.Public, IsStatic: false })
                .Select(property => property.Type)];
        }
        else if (type is INamedTypeSymbol { Arity: > 0 }
            && type.AllInterfaces.Any(each => each.SpecialType == SpecialType.System_Collections_IEnumerable))
        {
            var arguments = string.Join(", ", inner.Select(Symbols.GlobalName));
            calls.AddRange(inner.Length == 1 ? [$"KeepArray<{arguments}>()"] : []);
            calls.AddRange(type switch
            {
                { TypeKind: not TypeKind.Interface } => [$"Keep<{type.GlobalName()}>()"],
                _ when inner.Length == 2 => [$"Keep<global::System.Collections.Generic.Dictionary<{arguments}>>()"],
                _ when type.Name.EndsWith("Set", StringComparison.Ordinal) =>
                    [$"Keep<global::System.Collections.Generic.HashSet<{arguments}>>()"],
                _ => [],
            });
        }
        else if (type is IArrayTypeSymbol { ElementType.IsValueType: true })
        {
            calls.Add($"KeepArray<{inner[0].GlobalName()}>()");
        }

        foreach (var each in inner)
        {
            Settings(each, calls);
        }
    }

    private static string FullName(INamedTypeSymbol type, string nesting) =>
        (type.ContainingNamespace.IsGlobalNamespace ? "" : type.ContainingNamespace.ToDisplayString().Replace("@", "") + ".")
        + string.Join(nesting, type.AndContainingTypes().Reverse().Select(each => each.MetadataName));

    private string? Nameable(INamedTypeSymbol type)
    {
        if (type.OriginalDefinition.AndContainingTypes().Any(each => each.IsFileLocal || each.IsObsoleteAsError())
            || !compilation.IsSymbolAccessibleWithin(type.OriginalDefinition, compilation.Assembly))
        {
            return null;
        }

        if (type.IsGenericType)
        {
            return type.OriginalDefinition.ConstructUnboundGenericType().GlobalName();
        }

        return compilation.CanName(type) ? type.GlobalName() : null;
    }

    private void Keep(string what, INamedTypeSymbol type)
    {
        if (Nameable(type) is { } name)
        {
            Lines.Add($"{what}, typeof({name})");
        }
        else if (type.AndContainingTypes().Any(each => each.IsFileLocal))
        {
            Calls.Add($"KeepMembers({TypeOf(type)})");
        }
        else
        {
            Lines.Add(
                $"{what}, {SourceWriter.Literal(FullName(type, "."))}, {SourceWriter.Literal(type.ContainingAssembly.Name)}");
        }
    }
}
