namespace Springwood.Components;

/// <summary>Prepares the lists of services that the container cannot make by itself.</summary>
internal static class Lists
{
    /// <summary>The primary components that another of their service comes after.</summary>
    public static IEnumerable<Entry> OvertakenPrimaries(List<Entry> entries)
    {
        if (!entries.Exists(entry => entry.Definition.IsPrimary))
        {
            yield break;
        }

        foreach (var same in entries.Where(entry => entry.Key is null).GroupBy(entry => entry.Service))
        {
            if (same.Last().Definition is { IsComponent: true, IsPrimary: false, IsOpen: false }
                && same.LastOrDefault(entry => entry.Definition.IsPrimary) is { } primary)
            {
                yield return primary;
            }
        }
    }

    /// <summary>Where a child adds to a service with a primary in its parent, the parent's ready-made list is short.</summary>
    public static void ReopenInherited(List<Entry> entries)
    {
        foreach (var list in entries.FindAll(entry => entry.Original is Descriptor))
        {
            var members = entries.FindAll(entry => entry.Key is null && entry.Service == list.Service.GenericTypeArguments[0]);
            if (members.Exists(entry => !entry.Definition.Source.IsInherited))
            {
                // The last inherited one is the primary, repeated.
                entries.Remove(members.FindLast(entry => entry.Definition.Source.IsInherited)!);
                entries.Remove(list);
            }
        }
    }

    /// <summary>Whether a component takes the list of a service.</summary>
    public static bool AsksForList(ComponentDefinition component, Type service)
    {
        var injected = MarkedMembers.Of(component.ImplementationType).All;
        return (component.Source.Method?.Parameters
                ?? Constructors.Of(component.ImplementationType, isDeclared: true).SelectMany(each => each.GetParameters()))
            .Concat(injected.SelectMany(member => member.Parameters)).Select(parameter => parameter.ParameterType)
            .Concat(injected.Select(member => member.Type)).Any(type => TypedValues.ItemOf(type) == service);
    }

    /// <summary>The list of a service whose primary is repeated among the descriptors.</summary>
    internal sealed class Descriptor(Type list, ServiceLifetime lifetime, Func<IServiceProvider, object> make)
        : ServiceDescriptor(list, make, lifetime);
}
