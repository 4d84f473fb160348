using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>Remembers the real object inside each wrapper that a post-processor or a decorator has made.</summary>
internal static class Wrappers
{
    private static readonly ConditionalWeakTable<object, object> Originals = [];

    public static void Add(object wrapper, object original) => Originals.AddOrUpdate(wrapper, original);

    public static object Unwrap(object instance) => Originals.TryGetValue(instance, out object? original) ? original : instance;
}
