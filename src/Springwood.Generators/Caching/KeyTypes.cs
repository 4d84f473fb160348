using Springwood.Generators.Emit;

namespace Springwood.Generators.Caching;

/// <summary>The types that can be part of a cache key. <c>KeyText</c> of Springwood.Caching writes the same ones.</summary>
internal static class KeyTypes
{
    private const int MaxTypes = 1000;

    private static readonly HashSet<string> Scalars =
    [
        "Boolean", "Char", "String", "SByte", "Byte", "Int16", "UInt16", "Int32", "UInt32", "Int64", "UInt64", "Int128",
        "UInt128", "BigInteger", "Single", "Double", "Decimal", "Guid", "DateTime", "DateTimeOffset", "DateOnly", "TimeOnly",
        "TimeSpan", "Uri",
    ];

    private static readonly HashSet<string> Containers =
    [
        "Nullable", "ValueTuple", "Tuple", "List", "IList", "ICollection", "IReadOnlyList", "IReadOnlyCollection",
        "ImmutableArray", "ImmutableList", "HashSet", "ISet", "IReadOnlySet", "SortedSet", "ImmutableHashSet",
    ];

    /// <summary>The type itself or the part of it that cannot be a key, or null if it can be one.</summary>
    public static ITypeSymbol? FindUnfit(ITypeSymbol type) => Reach(type).FirstOrDefault(part => !IsFit(part));

    /// <summary>The type and those that its elements and fields have, nearest first.</summary>
    public static IEnumerable<ITypeSymbol> Reach(ITypeSymbol type)
    {
        var seen = new HashSet<ITypeSymbol>(SymbolEqualityComparer.Default) { type };
        var queue = new Queue<ITypeSymbol>([type]);
        while (queue.Count > 0 && seen.Count < MaxTypes)
        {
            var next = queue.Dequeue();
            yield return next;
            foreach (var part in PartsOf(next).Where(seen.Add))
            {
                queue.Enqueue(part);
            }
        }
    }

    public static bool IsPlatform(ITypeSymbol type) =>
        type.ContainingNamespace?.ToDisplayString() is { } name
        && (name == "System" || name.StartsWith("System.", StringComparison.Ordinal));

    /// <summary>The same text for types whose equal values give equal keys, such as an array and a list.</summary>
    public static string ShapeOf(ITypeSymbol type)
    {
        if (type is IArrayTypeSymbol array)
        {
            return $"{ShapeOf(array.ElementType)}[]";
        }

        if (type is not INamedTypeSymbol named || !IsPlatform(type))
        {
            return type.Name;
        }

        var arguments = string.Join(", ", named.TypeArguments.Select(ShapeOf));
        return named.Name switch
        {
            "Nullable" => arguments,
            "ValueTuple" or "Tuple" => $"({arguments})",
            _ when named.Name.EndsWith("Set", StringComparison.Ordinal) => $"set of {arguments}",
            _ when Containers.Contains(named.Name) => $"{arguments}[]",
            _ => named.WithNullableAnnotation(NullableAnnotation.None)
                .ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat),
        };
    }

    private static bool IsFit(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => array.IsSZArray,
        { TypeKind: TypeKind.Enum or TypeKind.Error } => true,
        INamedTypeSymbol when IsPlatform(type) => Scalars.Contains(type.Name) || Containers.Contains(type.Name),
        INamedTypeSymbol { IsRecord: true } => true,

        // Metadata does not say that a struct is a record.
        INamedTypeSymbol { IsValueType: true, DeclaringSyntaxReferences.IsEmpty: true } => type.GetMembers("op_Equality").Any(
            member => member.Attribute("System.Runtime.CompilerServices", "CompilerGeneratedAttribute") is not null),
        _ => false,
    };

    private static IEnumerable<ITypeSymbol> PartsOf(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => [array.ElementType],
        INamedTypeSymbol named when IsPlatform(named) => named.TypeArguments,
        INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Interface } named =>
            named.AndBaseTypes().Where(level => !IsPlatform(level)).SelectMany(StateOf).Concat(SubtypesOf(named)),
        _ => [],
    };

    private static IEnumerable<ITypeSymbol> SubtypesOf(INamedTypeSymbol type) => type.GetAttributes()
        .Where(attribute => attribute.AttributeClass.Is("System.Text.Json.Serialization", "JsonDerivedTypeAttribute"))
        .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value).OfType<ITypeSymbol>();

    // The compiler does not load the private fields of another assembly's class, so its properties stand for them.
    private static IEnumerable<ITypeSymbol> StateOf(INamedTypeSymbol type)
    {
        var members = type.GetMembers().Where(member => !member.IsStatic).ToList();
        var fields = members.OfType<IFieldSymbol>().Select(field => field.Type);
        return type.DeclaringSyntaxReferences.IsEmpty
            ? fields.Concat(members.OfType<IPropertySymbol>().Where(p => p.SetMethod is not null).Select(p => p.Type))
            : fields;
    }
}
