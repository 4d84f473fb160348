namespace Springwood.Components;

/// <summary>All that is decided about a container before it is built.</summary>
/// <param name="Entries">Its descriptors, in order.</param>
/// <param name="Components">Its components, in or out.</param>
/// <param name="Plans">The plan of each definition.</param>
internal sealed record ContainerPlan(
    List<Entry> Entries, List<ComponentDefinition> Components, IReadOnlyDictionary<ComponentDefinition, ComponentPlan> Plans)
{
    public static ContainerPlan Empty => new([], [], new Dictionary<ComponentDefinition, ComponentPlan>());

    public ComponentPlan PlanOf(ComponentDefinition definition) => Plans[definition];

    public ComponentPlan PlanOf(Entry entry) => Plans[entry.Definition];
}
