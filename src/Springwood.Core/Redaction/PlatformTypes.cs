using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Springwood.Values;

/// <summary>What is known of .NET's own types. They go by name, so that asking loads no assembly.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "An interface that was trimmed is never used.")]
internal static class PlatformTypes
{
    public static bool Contains(Type type) =>
        type.IsArray || type.IsEnum || type.Namespace?.Split('.')[0] is "System" or "Microsoft";

    public static bool IsPair(Type type) => IsMadeFrom(type, typeof(KeyValuePair<,>));

    public static bool IsTuple(Type type) => Contains(type) && type.IsAssignableTo(typeof(ITuple));

    /// <summary>Whether it wraps one value, and prints that.</summary>
    public static bool PrintsItsValue(Type type) => IsMadeFrom(type, typeof(Lazy<>)) || IsMadeFrom(type, typeof(ValueTask<>));

    /// <summary>The full name of the container of names and values that the type is or derives from, if any.</summary>
    public static string? ContainerOf(Type? type) => type?.FullName switch
    {
        "System.Collections.Specialized.NameValueCollection" or "System.Collections.Specialized.StringDictionary"
            or "System.Net.Http.Headers.HttpHeaders" or "System.Net.Http.HttpRequestMessage"
            or "System.Net.Http.HttpResponseMessage" or "System.Net.Http.HttpContent"
            or "System.Security.Claims.ClaimsIdentity" or "System.Security.Claims.ClaimsPrincipal"
            or "System.Text.Json.JsonElement" or "System.Text.Json.JsonDocument" or "System.Text.Json.Nodes.JsonNode"
            or "System.Text.Json.JsonProperty" or "System.Xml.Linq.XContainer" => type.FullName,
        _ => type is null ? null : ContainerOf(type.BaseType),
    };

    /// <summary>The types of a sequence's elements, or none if it is no sequence.</summary>
    public static Type[] ElementsOf(Type type)
    {
        if (type.IsArray)
        {
            return [type.GetElementType()!];
        }

        if (type == typeof(string) || !type.IsAssignableTo(typeof(IEnumerable)))
        {
            return [];
        }

        Type[] elements =
        [
            .. type.GetInterfaces().Append(type).Where(face => IsMadeFrom(face, typeof(IEnumerable<>)))
                .Select(face => face.GetGenericArguments()[0]),
        ];
        return elements.Length > 0 ? elements : [typeof(object)];
    }

    public static bool IsMadeFrom(Type type, Type definition) => type.IsGenericType
        && type.GetGenericTypeDefinition() == definition;
}
