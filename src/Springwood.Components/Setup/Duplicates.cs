namespace Springwood.Components;

/// <summary>
/// Drops an ordinary registration that only repeats a component, as one does that stays after its class was marked. Otherwise
/// the class would start, subscribe and run its jobs twice.
/// </summary>
internal static class Duplicates
{
    public static void Remove(List<Entry> entries, HashSet<ComponentDefinition> replaced)
    {
        var repeats = new HashSet<Entry>(ReferenceEqualityComparer.Instance);
        foreach (var same in entries.Where(entry => entry.Key is null).GroupBy(entry => entry.Service))
        {
            if (same.Count() > 1)
            {
                repeats.UnionWith(Among([.. same], replaced));
            }
        }

        entries.RemoveAll(repeats.Contains);
    }

    // A later one stays if the service has other classes too: AddSingleton<IDog, Beagle>() then makes Beagle the one to inject.
    private static IEnumerable<Entry> Among(Entry[] all, HashSet<ComponentDefinition> replaced)
    {
        var components = all.Index().Where(each => each.Item.Definition.IsComponent && !replaced.Contains(each.Item.Definition))
            .ToLookup(each => each.Item.Definition.Identity);
        return all.Where((entry, index) => entry.Original?.Class() is { } type && components[type].Any(own =>
            index < own.Index || (all.Length == 2 && entry.Definition.Lifetime == own.Item.Definition.Lifetime)));
    }
}
