using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>
/// An aspect as it is applied: its class, the expression that makes it, and what that expression must be able to see.
/// </summary>
internal sealed record AspectUse(INamedTypeSymbol Class, string Expression, int Order, ISymbol[] Needs)
{
    private const int MaxNesting = 16;

    /// <summary>Whether it is a field of a decorator, and not made for the method.</summary>
    public bool IsGiven { get; init; }

    /// <summary>Why it cannot be made, if an attribute that stands for it is at fault.</summary>
    public string? Fault { get; init; }

    /// <summary>The names of parameters that its settings refer to.</summary>
    public string[] Parameters { get; init; } = [];

    /// <summary>The attribute as it is written, unless another attribute passes values to it.</summary>
    public AttributeData? Written { get; init; }

    public string Label => $"[{(Class.Name == "MdcAspectAttribute" ? "Mdc" : Class.Name.Replace("Attribute", ""))}]";

    /// <summary>The aspects that an attribute is, or stands for.</summary>
    public static IEnumerable<AspectUse> Of(AttributeData attribute) => Expand(attribute, [], null, [], 0);

    /// <summary>The same for an attribute's class, made with no arguments.</summary>
    public static IEnumerable<AspectUse> Of(INamedTypeSymbol type) => AspectShape.IsAspect(type)
        ? [new(type, $"new {type.GlobalName()}()", DefaultOrder(type), [type])]
        : Within(type, $"new {type.GlobalName()}()", _ => null, [type], 0);

    public static object? Usage(INamedTypeSymbol type, string setting) =>
        type.AndBaseTypes().Select(each => each.Attribute("System", "AttributeUsageAttribute"))
            .FirstOrDefault(u => u is not null)?.Named(setting);

    private static IEnumerable<AspectUse> Expand(
        AttributeData attribute, Dictionary<string, string> passed, int? passedOrder, ISymbol[] needs, int depth)
    {
        if (attribute is not { AttributeClass: { TypeKind: TypeKind.Class } type, AttributeConstructor: not null }
            || IsPlatform(type))
        {
            return [];
        }

        needs = [.. needs, .. AttributeText.SymbolsOf(attribute)];
        if (!AspectShape.IsAspect(type))
        {
            return depth < MaxNesting ? Within(type, AttributeText.New(attribute, passed), attribute.Named, needs, depth) : [];
        }

        var order = passedOrder ?? attribute.Named("Order") as int? ?? DefaultOrder(type);
        var parameter = type.Is("Springwood", "AuthorizedAttribute") ? attribute.Named("Resource")
            : type.Is("Springwood", "TransactionalAttribute") ? attribute.Named("ManagerFrom")
            : null;
        return [new(
            type,
            AttributeText.New(attribute, passed),
            order,
            needs)
        {
            Parameters = parameter is string name && depth == 0 ? [name] : [],
            Written = passed.Count == 0 ? attribute : null,
        }];
    }

    /// <summary>
    /// The aspects on an attribute's class. A value is passed on by reading it from an instance, so defaults count.
    /// </summary>
    private static IEnumerable<AspectUse> Within(
        INamedTypeSymbol type, string instance, Func<string, object?> named, ISymbol[] needs, int depth)
    {
        AttributeData[] inner = [.. type.AndBaseTypes().SelectMany(each => each.GetAttributes())
            .Where(attribute => !SymbolEqualityComparer.Default.Equals(attribute.AttributeClass, type))];
        var aliases = (
            from property in type.AndBaseTypes().SelectMany(each => each.GetMembers()).OfType<IPropertySymbol>()
            from alias in property.GetAttributes()
            where alias.AttributeClass.Is("Springwood", "AliasForAttribute") && alias.ConstructorArguments.Length == 2
            select (Property: property, Target: alias.ConstructorArguments[0].Value as ISymbol,
                Member: alias.ConstructorArguments[1].Value as string ?? property.Name))
            .ToList();
        var stray = aliases.FirstOrDefault(
            alias => !inner.Any(a => SymbolEqualityComparer.Default.Equals(a.AttributeClass, alias.Target)));
        foreach (var attribute in inner)
        {
            var own = aliases.Where(alias => SymbolEqualityComparer.Default.Equals(alias.Target, attribute.AttributeClass))
                .ToList();
            var passed = own.GroupBy(alias => alias.Member)
                .ToDictionary(same => same.Key, same => $"{instance}.{SourceWriter.Identifier(same.First().Property.Name)}");
            var order = own.Where(alias => alias.Member == "Order").Select(alias => named(alias.Property.Name) as int?)
                .FirstOrDefault();
            foreach (var use in Expand(attribute, passed, order, [.. needs, .. own.Select(alias => alias.Property)], depth + 1))
            {
                yield return stray.Property is null ? use : use with
                {
                    Fault =
                        $"'{type.Name}.{stray.Property.Name}' is an alias for {stray.Target?.Name}, which is not on that class. "
                        + "Put it there.",
                };
            }
        }
    }

    private static int DefaultOrder(INamedTypeSymbol type) => type.AndBaseTypes()
        .Select(each => each.Attribute("Springwood", "AspectOrderAttribute")?.ConstructorArguments.FirstOrDefault().Value as int?)
        .FirstOrDefault(order => order is not null) ?? 0;

    private static bool IsPlatform(INamedTypeSymbol type) => !Family.MayHaveAspects(type);
}
