namespace Springwood.Components;

/// <summary>
/// Drops an ordinary registration that only repeats a component, as one does that stays after its class was marked. Otherwise
/// the class would start, subscribe and run its jobs twice.
/// </summary>
internal static class Duplicates
{
    /// <summary>Returns a warning for each whose lifetime is lost with it.</summary>
    public static List<string> Remove(List<Entry> entries, HashSet<ComponentDefinition> replaced)
    {
        var repeats = new HashSet<Entry>(ReferenceEqualityComparer.Instance);
        List<string> warnings = [];
        foreach (var same in entries.Where(entry => entry.Key is null).GroupBy(entry => entry.Service))
        {
            foreach (var (repeat, component) in same.Count() > 1 ? Among([.. same], replaced) : [])
            {
                if (repeats.Add(repeat) && repeat.Definition.Lifetime != component.Lifetime)
                {
                    warnings.Add(
                        $"{component} is registered as {repeat.Definition.Lifetime}, but is a {component.Lifetime} component, "
                        + "which wins. Set the Lifetime of its [Component], or remove that registration.");
                }
            }
        }

        entries.RemoveAll(repeats.Contains);
        return warnings;
    }

    // A later one stays if the service has other classes too: AddSingleton<IDog, Beagle>() then makes Beagle the one to inject.
    private static IEnumerable<(Entry Repeat, ComponentDefinition Component)> Among(
        Entry[] all, HashSet<ComponentDefinition> replaced)
    {
        var components = all.Index().Where(each => each.Item.Definition.IsComponent && !replaced.Contains(each.Item.Definition))
            .ToLookup(each => each.Item.Definition.Identity);
        foreach (var (index, entry) in all.Index())
        {
            foreach (var own in entry.Original?.Class() is { } type ? components[type] : [])
            {
                if (index < own.Index || (all.Length == 2 && entry.Definition.Lifetime == own.Item.Definition.Lifetime))
                {
                    yield return (entry, own.Item.Definition);
                }
            }
        }
    }
}
