using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Springwood.CompilerServices;

namespace Springwood.Caching;

/// <summary>Metadata for results that the application has registered.</summary>
internal sealed record ResultMetadata(IJsonTypeInfoResolver Resolver);

/// <summary>The JSON in which results are kept. It has public fields too, and sets what has no public setter.</summary>
internal static class ResultJson
{
    private const int MaxTypes = 1000;

    public static JsonSerializerOptions OptionsFor(IEnumerable<ResultMetadata> registered) => new()
    {
        IncludeFields = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        TypeInfoResolver = JsonTypeInfoResolver.Combine([.. registered.Select(each => each.Resolver), ByReflection()])
            .WithAddedModifier(OpenSetters),
    };

    /// <summary>The members that a type has, at any depth. After a release that changes them, old entries are not read.</summary>
    public static string ShapeOf(JsonTypeInfo root)
    {
        var shape = new StringBuilder();
        HashSet<Type> seen = [root.Type];
        var queue = new Queue<Type>(seen);
        while (seen.Count < MaxTypes && queue.TryDequeue(out var type))
        {
            shape.Append(type).Append('{');
            if (type.IsEnum)
            {
                shape.AppendJoin(',', Enum.GetNames(type)).AppendJoin(',', Enum.GetValuesAsUnderlyingType(type).Cast<object>());
            }

            if (root.Options.TryGetTypeInfo(type, out var info))
            {
                shape.AppendJoin(',', info.Properties.Select(member => $"{member.Name} {member.PropertyType}"));
                foreach (var part in PartsOf(info).OfType<Type>().Where(seen.Add))
                {
                    queue.Enqueue(part);
                }
            }
        }

        return shape.ToString();
    }

    private static IEnumerable<Type?> PartsOf(JsonTypeInfo info) =>
    [
        info.KeyType,
        info.ElementType,
        .. info.Properties.Where(member => member.Get is not null).Select(member => member.PropertyType),
        .. info.PolymorphismOptions?.DerivedTypes.Select(derived => derived.DerivedType) ?? [],
    ];

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "Trimming turns the switch off.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Native AOT turns the switch off.")]
    private static DefaultJsonTypeInfoResolver? ByReflection() =>
        JsonSerializer.IsReflectionEnabledByDefault ? new DefaultJsonTypeInfoResolver() : null;

    private static void OpenSetters(JsonTypeInfo info)
    {
        if (info.Kind != JsonTypeInfoKind.Object || CachedFields.IsPlatform(info.Type))
        {
            return;
        }

        foreach (var member in info.Properties.Where(member => member is { Get: not null, Set: null }))
        {
            string name = (member.AttributeProvider as MemberInfo)?.Name ?? member.Name;
            var field = CachedFields.Of(info.Type)?.FirstOrDefault(
                field => field.FieldType == member.PropertyType && CachedFields.NameOf(field) == name);
            if (field is not null)
            {
                member.Set = field.SetValue;
            }
        }
    }
}
