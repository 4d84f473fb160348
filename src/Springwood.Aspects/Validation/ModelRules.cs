using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Springwood.Aspects;

/// <summary>The DataAnnotations of a type, and those of its properties that could lead to more.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Kept)]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Kept)]
internal sealed record ModelRules(Attribute[] OfWhole, (PropertyInfo Property, Attribute[] Attributes)[] Members)
{
    private const string Kept = "The generator keeps the members of the types that a validated method can reach.";
    private const int MaxTypes = 1000;

    private static readonly ConditionalWeakTable<Type, StrongBox<ModelRules?>> Known = [];

    /// <summary>The rules, or null if no value of this very type can break any.</summary>
    public static ModelRules? Of(Type type) => Known.GetOrAdd(type, static t => new(!MayHaveRules(t, []) ? null : new(
        [.. t.GetCustomAttributes<ValidationAttribute>(true), .. t.GetCustomAttributes<ValidationGroupAttribute>(true)],
        [.. PropertiesOf(t).Select(p => (p, AttributesOf(p))).Where(m => m.Item2.Length > 0 || LeadsOn(m.p, []))]))).Value;

    /// <summary>Whether a collection could hold an object with rules, or of a class that may have a validator.</summary>
    public static bool MayHoldModels(Type collection) => Of(collection) is not null
        || Array.Exists(ContentsOf(collection), item => !item.IsValueType && !IsPlatform(item));

    private static bool MayHaveRules(Type type, HashSet<Type> seen)
    {
        if (!seen.Add(type) || seen.Count > MaxTypes)
        {
            return seen.Count > MaxTypes;
        }

        return type.IsAssignableTo(typeof(IValidatableObject))
            || type.IsDefined(typeof(ValidationAttribute), inherit: true)
            || (type != typeof(string) && (type.IsAssignableTo(typeof(IEnumerable)) || type.IsAssignableTo(typeof(ITuple)))
                && (ContentsOf(type) is [] || ContentsOf(type).Any(item => MayHold(item, seen))))
            || PropertiesOf(type).Any(p => AttributesOf(p).Length > 0 || LeadsOn(p, seen));
    }

    // A property that computes another of its own type, as Normalized or Next do, would never end.
    private static bool LeadsOn(PropertyInfo property, HashSet<Type> seen) =>
        (property.PropertyType != property.DeclaringType || property.CanWrite
            || property.GetMethod!.IsDefined(typeof(CompilerGeneratedAttribute)))
        && MayHold(property.PropertyType, seen);

    /// <summary>Whether a variable of the type could hold a value with rules, which may be of a derived class.</summary>
    private static bool MayHold(Type type, HashSet<Type> seen) =>
        type == typeof(object) || (!IsPlatform(type) && !type.IsSealed)
            || MayHaveRules(Nullable.GetUnderlyingType(type) ?? type, seen);

    private static Type[] ContentsOf(Type type) => type.IsArray ? [type.GetElementType()!] : type.GenericTypeArguments;

    public static bool IsPlatform(Type type) => type.IsArray || type.Namespace?.Split('.')[0] is "System" or "Microsoft";

    private static bool HasOwnProperties(Type type) =>
        !IsPlatform(type) || (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(KeyValuePair<,>));

    private static IEnumerable<PropertyInfo> PropertiesOf(Type type) => !HasOwnProperties(type) ? [] : type
        .GetProperties(BindingFlags.Public | BindingFlags.Instance)
        .Where(p => p is { GetMethod.IsPublic: true, PropertyType.IsByRefLike: false } && p.GetIndexParameters().Length == 0)
        .Where(p => HasOwnProperties(p.DeclaringType!));

    /// <summary>In <c>record Dog([Required] string Name)</c> the attribute lands on the constructor's parameter.</summary>
    private static Attribute[] AttributesOf(PropertyInfo property)
    {
        Attribute[] all =
        [
            .. Attribute.GetCustomAttributes(property, inherit: true),
            .. property.DeclaringType!.GetConstructors().SelectMany(constructor => constructor.GetParameters())
                .Where(parameter => parameter.Name == property.Name).SelectMany(parameter => parameter.GetCustomAttributes()),
        ];
        return all.Any(attribute => attribute is ValidationAttribute) ? all : [];
    }
}
