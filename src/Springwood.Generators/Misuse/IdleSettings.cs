using Springwood.Generators.Aspects;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Misuse;

/// <summary>The settings of the built-in attributes that nothing would act on.</summary>
internal static class IdleSettings
{
    /// <summary>The cause and the fix, or null if each setting may take effect.</summary>
    public static string? Find(AttributeData attribute)
    {
        var type = attribute.AttributeClass;
        if (type.Is("Springwood", "NoAdviceAttribute"))
        {
            return OfNoAdvice(attribute);
        }

        if (type.Is("Springwood", "TransactionalAttribute"))
        {
            return OfRollbackRules(attribute) ?? OfPropagation(attribute) ?? OfLimit(attribute, "TimeoutSeconds");
        }

        return type.Is("Springwood", "TimedAttribute") ? OfLimit(attribute, "WarnAfterMilliseconds") : null;
    }

    private static string? OfNoAdvice(AttributeData attribute)
    {
        var stray = TypesIn(attribute.ConstructorArguments.FirstOrDefault()).FirstOrDefault(
            type => !AspectShape.IsAspect(type) && !type.Is("System", "Attribute") && !AspectUse.Of(type).Any());
        return stray is null ? null : $"'{stray.Name}' is no aspect and stands for none, so it is not kept off. Name an aspect.";
    }

    private static string? OfRollbackRules(AttributeData attribute)
    {
        var stray = attribute.NamedArguments.Where(setting => setting.Key is "RollbackFor" or "NoRollbackFor")
            .SelectMany(setting => TypesIn(setting.Value))
            .FirstOrDefault(type => !type.AndBaseTypes().Any(each => each.Is("System", "Exception")));
        return stray is null ? null : $"'{stray.Name}' never matches, because it is no class of exception. Name one.";
    }

    private static string? OfPropagation(AttributeData attribute)
    {
        var propagation = attribute.NamedArguments.Where(setting => setting.Key == "Propagation").Select(setting => setting.Value)
            .Concat(attribute.ConstructorArguments).Select(NameOf).FirstOrDefault();
        string[] unused = propagation switch
        {
            "Suppress" => ["TimeoutSeconds", "Isolation", "RollbackFor", "NoRollbackFor"],
            "Mandatory" => ["TimeoutSeconds"],
            _ => [],
        };
        var given = attribute.NamedArguments.Select(setting => setting.Key).FirstOrDefault(unused.Contains);
        return given is null
            ? null
            : $"{given} has no effect, because a method with Propagation.{propagation} begins no transaction. Remove it.";
    }

    private static string? OfLimit(AttributeData attribute, string setting) =>
        attribute.Named(setting) is int and < 0
            ? $"{setting} is negative, so it sets no limit. Give a limit, or 0 for none."
            : null;

    private static string? NameOf(TypedConstant member) =>
        member.Type?.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(each => Equals(each.ConstantValue, member.Value))?.Name;

    private static IEnumerable<INamedTypeSymbol> TypesIn(TypedConstant list) =>
        list is { Kind: TypedConstantKind.Array, IsNull: false }
            ? list.Values.Select(item => item.Value).OfType<INamedTypeSymbol>().Where(type => type.TypeKind != TypeKind.Error)
            : [];
}
