using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Springwood.Values;

/// <summary>Tells sequences that hold their elements from those that compute them.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Without its interfaces a sequence is left alone.")]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Without its fields a query is run, as it is without us.")]
internal static class CollectionTypes
{
    private const int MaxQuerySteps = 32;

    private static readonly ConditionalWeakTable<Type, StrongBox<Kind>> Known = [];

    private enum Kind
    {
        /// <summary>It holds its elements, and is logged as those.</summary>
        Listed,

        /// <summary>It holds its elements, and is logged as its own text.</summary>
        Stored,

        /// <summary>It computes its elements, from other sequences or in a way of its own.</summary>
        Computed,

        /// <summary>An iterator or the consuming end of a queue. Walking it can use it up, or never end.</summary>
        Running,
    }

    public static bool IsListed(object sequence) => KindOf(sequence) == Kind.Listed;

    public static bool IsStored(object sequence) => KindOf(sequence) <= Kind.Stored;

    /// <summary>Whether it is a LINQ query or an iterator, whose elements no field holds.</summary>
    public static bool IsQueryOrIterator(object value) => value is IEnumerable and IEnumerator && !IsStored(value);

    /// <summary>Whether it is an iterator or the consuming end of a queue, or a query or wrapper over one.</summary>
    public static bool MayBeUsedUp(object sequence)
    {
        int steps = 0;
        return MayBeUsedUp(sequence, ref steps);
    }

    private static bool MayBeUsedUp(object sequence, ref int steps)
    {
        var kind = KindOf(sequence);
        if (kind != Kind.Computed || ++steps > MaxQuerySteps)
        {
            return kind == Kind.Running;
        }

        const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        for (var level = sequence.GetType(); level is not null; level = level.BaseType)
        {
            foreach (var field in level.GetFields(Own))
            {
                if (field.GetValue(sequence) is IEnumerable source and not string && MayBeUsedUp(source, ref steps))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static Kind KindOf(object sequence) =>
        sequence is Array ? Kind.Listed : Known.GetOrAdd(sequence.GetType(), static (_, s) => new(Classify(s)), sequence).Value;

    private static Kind Classify(object sequence)
    {
        var type = sequence.GetType();
        if (type.Namespace == "System.Collections.Concurrent")
        {
            return sequence is ICollection ? Kind.Listed : Kind.Running;
        }

        if (type.Namespace?.StartsWith("System.Collections", StringComparison.Ordinal) == true
            || PlatformTypes.IsMadeFrom(type, typeof(ArraySegment<>)))
        {
            return Kind.Listed;
        }

        if (sequence is ICollection or IReadOnlyCollection<object>)
        {
            return PrintsItsName(sequence, type) ? Kind.Listed : Kind.Stored;
        }

        if (PlatformTypes.ContainerOf(type) is not null || Array.Exists(type.GetInterfaces(), IsOfStoredElements))
        {
            return Kind.Stored;
        }

        return sequence is IEnumerator && !OnlyReads(type) ? Kind.Running : Kind.Computed;
    }

    /// <summary>Whether it is one of .NET's iterators that only read their source, as a query or a user's claims do.</summary>
    private static bool OnlyReads(Type type) => type.Namespace is "System.Linq" or "System.Security.Claims" or "System.Xml.Linq"
        or "System.Xml.XPath" or "System.Text.Json" or "System.Text.Json.Nodes" or "System.Reflection" or "System"
        or "System.Diagnostics" or "Microsoft.Extensions.Configuration" or "Microsoft.Extensions.Primitives";

    private static bool IsOfStoredElements(Type face) =>
        PlatformTypes.IsMadeFrom(face, typeof(ICollection<>)) || PlatformTypes.IsMadeFrom(face, typeof(IReadOnlyCollection<>))
        || face is { Namespace: "System.Linq", Name: "ILookup`2" }
        || (face.Namespace == "Microsoft.AspNetCore.Http"
            && face.Name is "IFormCollection" or "IQueryCollection" or "IRequestCookieCollection");

    private static bool PrintsItsName(object sequence, Type type) => ObjectText.Unmasked(sequence) == type.ToString();
}
