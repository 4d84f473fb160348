using System.Collections;
using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Springwood.CompilerServices;

/// <summary>A member that a <c>{value:json}</c> hole captures.</summary>
/// <param name="Name">The member's name.</param>
/// <param name="Read">Reads it from an instance.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct ShapeMember(string Name, Func<object, object?> Read);

/// <summary>The members of the types that <c>{value:json}</c> holes capture. Generated code fills this.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Shapes
{
    private static readonly ConditionalWeakTable<Type, ShapeMember[]> Known = [];

    /// <summary>Sets the members that are captured of a type.</summary>
    public static void Register(Type type, params ShapeMember[] members) =>
        Known.AddOrUpdate(type, IsHttpExchange(type) ? [] : members);

    /// <summary>The members of a type; none if it is to be logged as its text.</summary>
    internal static ShapeMember[] Of(Type type) => Known.GetOrAdd(type, Reflect);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification =
        "Only for types that generated code cannot name. Where their members were trimmed, the value is logged as its text.")]
    private static ShapeMember[] Reflect(Type type)
    {
        if (IsOpaque(type))
        {
            return [];
        }

        const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance;
        var properties = type.GetProperties(Public)
            .Where(p => p.GetMethod is { IsPublic: true } && p.GetIndexParameters().Length == 0 && !p.PropertyType.IsByRefLike)
            .Select(p => new ShapeMember(p.Name, o => p.GetValue(o, BindingFlags.DoNotWrapExceptions, null, null, null)));
        var fields = type.GetFields(Public).Select(f => new ShapeMember(f.Name, f.GetValue));
        return [.. properties.Concat(fields).DistinctBy(member => member.Name)];
    }

    // The framework's own types are better told by their text, and some block when read (Task.Result).
    private static bool IsOpaque(Type type) =>
        type.IsEnum
        || type.IsAssignableTo(typeof(IEnumerable))
        || type.IsAssignableTo(typeof(Delegate))
        || type.IsAssignableTo(typeof(Task))
        || type.IsAssignableTo(typeof(Stream))
        || type.IsAssignableTo(typeof(Exception))
        || IsHttpExchange(type)
        || ((type.Namespace + ".").StartsWith("System.", StringComparison.Ordinal)
            && !type.IsAssignableTo(typeof(ITuple))
            && !(type.IsGenericType && type.GetGenericTypeDefinition() == typeof(KeyValuePair<,>)));

    // Reading a request's form uses up its body.
    private static bool IsHttpExchange(Type? type) => type is not null
        && (type is { Namespace: "Microsoft.AspNetCore.Http", Name: "HttpContext" or "HttpRequest" or "HttpResponse" }
            || IsHttpExchange(type.BaseType));
}
