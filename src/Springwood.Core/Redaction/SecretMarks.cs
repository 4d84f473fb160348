using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Springwood.Values;

/// <summary>The attributes that make a value secret.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Kept)]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Kept)]
internal static class SecretMarks
{
    public const string Mask = "***";

    public const string Kept = "The generator keeps the members of each type that holds a marked one.";

    private const string Classification = "Microsoft.Extensions.Compliance.Classification.";

    /// <summary>The mark of whatever a rule names.</summary>
    public static SecretAttribute Plain { get; } = new();

    public static Attribute? Find(IEnumerable<object> attributes) => (Attribute?)attributes.FirstOrDefault(IsMark);

    public static Attribute? Of(PropertyInfo property) =>
        Find(Attribute.GetCustomAttributes(property, inherit: true))
            ?? Find(OfAccessors(property))
            ?? OfParameter(property.DeclaringType!, property.Name)
            ?? Find(property.DeclaringType!.GetInterfaces().Where(face => !PlatformTypes.Contains(face))
                .SelectMany(face => face.GetProperties())
                .Where(declared => declared.Name == property.Name)
                .SelectMany(declared => declared.GetCustomAttributes(inherit: false).Concat(OfAccessors(declared))));

    public static Attribute? Of(FieldInfo field, string name) =>
        Find(field.GetCustomAttributes(inherit: false)) ?? OfParameter(field.DeclaringType!, name.TrimStart('_'));

    private static IEnumerable<object> OfAccessors(PropertyInfo property) =>
    [
        .. property.GetMethod?.ReturnParameter.GetCustomAttributes(inherit: false) ?? [],
        .. property.SetMethod?.GetParameters()[^1].GetCustomAttributes(inherit: false) ?? [],
    ];

    /// <summary>In <c>record Card([Secret] string Number)</c> the attribute lands on the constructor's parameter.</summary>
    private static Attribute? OfParameter(Type type, string name) => Find(type
        .GetConstructors(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
        .SelectMany(constructor => constructor.GetParameters())
        .Where(parameter => name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase))
        .SelectMany(parameter => parameter.GetCustomAttributes(inherit: false)));

    // By name, so that this assembly needs no reference to Microsoft's.
    private static bool IsMark(object attribute)
    {
        for (var type = attribute.GetType(); type is not null
            && type.FullName != Classification + "NoDataClassificationAttribute"; type = type.BaseType)
        {
            if (type == typeof(SecretAttribute) || type.FullName == Classification + "DataClassificationAttribute")
            {
                return true;
            }
        }

        return false;
    }
}
