using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Springwood.CompilerServices;

/// <summary>The fields of the types that are cache keys or cached results. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class CachedFields
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly ConcurrentDictionary<Type, bool> Kept = new();
    private static readonly ConditionalWeakTable<Type, FieldInfo[]> Known = [];

    /// <summary>Has the trimmer keep a type's fields.</summary>
    public static void Keep([DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.AllFields)] Type type) =>
        Kept[type] = true;

    internal static bool IsKept(Type type) => Kept.ContainsKey(type);

    internal static bool IsPlatform(Type type) => type.IsArray
        || type.Namespace is "System" || type.Namespace?.StartsWith("System.", StringComparison.Ordinal) == true;

    /// <summary>All fields, in one order everywhere. Null where Native AOT may hide some.</summary>
    internal static FieldInfo[]? Of(Type type) =>
        RuntimeFeature.IsDynamicCodeSupported || IsKept(type) ? Known.GetValue(type, Read) : null;

    /// <summary>The name of the property or parameter that the compiler has made a field for, or else the field's.</summary>
    internal static string NameOf(FieldInfo field) =>
        field.Name.StartsWith('<') ? field.Name[1..field.Name.IndexOf('>')] : field.Name;

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A field that the trimmer removes is never read.")]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A field that the trimmer removes is never read.")]
    private static FieldInfo[] Read(Type type)
    {
        List<FieldInfo> fields = [];
        for (var level = type; level is not null && !IsPlatform(level); level = level.BaseType)
        {
            fields.AddRange(level.GetFields(Own).OrderBy(field => field.Name, StringComparer.Ordinal));
        }

        return [.. fields];
    }
}
