using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Springwood.CompilerServices;

namespace Springwood.Caching;

/// <summary>Compares a result with what a hit would give, field by field. It names members, and never their values.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The properties that it reads are kept by name.")]
internal static class CopyCheck
{
    private const int MaxDepth = 64;

    /// <summary>
    /// The first difference, as a path and a cause, or null. A value differs from itself if it is lazy or has a cycle.
    /// </summary>
    public static string? FindDifference(object? original, object? copy, int depth = 0)
    {
        if (original is null || copy is null)
        {
            return original == copy ? null : " would be lost";
        }

        if (depth > MaxDepth)
        {
            return $" is in a cycle, or more than {MaxDepth} deep";
        }

        if (original is IEnumerator or IQueryable)
        {
            return " is a lazy sequence, and not a list";
        }

        // The compiler's own list types have no namespace.
        var type = original.GetType();
        bool isPlatform = CachedFields.IsPlatform(type) || (type.Name.StartsWith('<') && original is IEnumerable);
        if (type != copy.GetType() && !(isPlatform && original is IEnumerable && copy is IEnumerable))
        {
            return $" would be a {copy.GetType().Name}, and not a {type.Name}";
        }

        if (isPlatform)
        {
            return InPlatformValue(original, copy, depth + 1);
        }

        return InFields(original, copy, depth + 1)
            ?? (original is ICollection items ? InItems(items, (IEnumerable)copy, depth + 1) : null);
    }

    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicProperties, typeof(KeyValuePair<,>))]
    private static string? InPlatformValue(object original, object copy, int depth)
    {
        var type = original.GetType();
        if (original is byte[] bytes && copy is byte[] copied && bytes.AsSpan().SequenceEqual(copied))
        {
            return null;
        }

        if (original is IEnumerable items and not string)
        {
            return InItems(items, (IEnumerable)copy, depth);
        }

        if (original is ITuple tuple)
        {
            return InItems(ItemsOf(tuple), ItemsOf((ITuple)copy), depth);
        }

        if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(KeyValuePair<,>))
        {
            return FindDifference(Read(original, "Key"), Read(copy, "Key"), depth)
                ?? FindDifference(Read(original, "Value"), Read(copy, "Value"), depth);
        }

        return original.Equals(copy) ? null : " would be lost";
    }

    private static string? InFields(object original, object copy, int depth)
    {
        if (CachedFields.Of(original.GetType()) is not { } fields)
        {
            return $" is a {original.GetType().Name}, which the compiler has not seen in the method's signature";
        }

        foreach (var field in fields)
        {
            if (FindDifference(field.GetValue(original), field.GetValue(copy), depth) is { } difference)
            {
                return $".{CachedFields.NameOf(field)}{difference}";
            }
        }

        return null;
    }

    private static string? InItems(IEnumerable original, IEnumerable copy, int depth)
    {
        if (!Equals(ComparerOf(original), ComparerOf(copy)))
        {
            return " would lose its comparer";
        }

        List<object?> originals = [.. original.Cast<object?>()];
        List<object?> copies = [.. copy.Cast<object?>()];
        if (originals.Count != copies.Count)
        {
            return " would have other items";
        }

        for (int i = 0; i < originals.Count; i++)
        {
            if (FindDifference(originals[i], copies[i], depth) is { } difference)
            {
                return $"[]{difference}";
            }
        }

        return null;
    }

    /// <summary>Null for a collection that has none.</summary>
    [DynamicDependency("Comparer", typeof(Dictionary<,>))]
    [DynamicDependency("Comparer", typeof(HashSet<>))]
    private static object? ComparerOf(IEnumerable items)
    {
        object? comparer = Read(items, "Comparer") ?? Read(items, "KeyComparer");
        bool isOrdinal = ReferenceEquals(comparer, StringComparer.Ordinal)
            && !items.GetType().Name.Contains("Sorted", StringComparison.Ordinal);
        return isOrdinal ? EqualityComparer<string>.Default : comparer;
    }

    private static object? Read(object owner, string property) => owner.GetType().GetProperty(property)?.GetValue(owner);

    private static IEnumerable ItemsOf(ITuple tuple) => Enumerable.Range(0, tuple.Length).Select(index => tuple[index]);
}
