namespace Springwood.Components;

/// <summary>Chooses a container's components.</summary>
public sealed class ComponentOptions
{
    internal ComponentOptions()
    {
    }

    /// <summary>Active profiles, besides those in the settings.</summary>
    public IList<string> Profiles { get; } = [];

    internal List<Func<Type, bool>> Includes { get; } = [];

    internal List<Func<Type, bool>> Excludes { get; } = [];

    internal List<Assembly> Assemblies { get; } = [];

    internal List<(Type Type, Action<ComponentDefinition>? Configure)> Added { get; } = [];

    internal List<Type> Allowed { get; } = [];

    /// <summary>Instances of <see cref="IDefinitionSource"/> and <see cref="IDefinitionProcessor"/>.</summary>
    internal List<object> Hooks { get; } = [];

    /// <summary>Takes only the marked classes that pass this filter, or another given here.</summary>
    public ComponentOptions Include(Func<Type, bool> filter) => With(Includes, filter);

    /// <summary>Leaves out the marked classes that pass this filter.</summary>
    public ComponentOptions Exclude(Func<Type, bool> filter) => With(Excludes, filter);

    /// <summary>
    /// Takes the components of an assembly that the application does not reference, and of those that it references.
    /// </summary>
    public ComponentOptions AddAssembly(Assembly assembly) => With(Assemblies, assembly);

    /// <summary>Makes a class a component, whatever the filters say. It needs no attribute.</summary>
    public ComponentOptions Add<[DynamicallyAccessedMembers(Trimming.Component)] T>(Action<ComponentDefinition>? configure = null)
        where T : class => Add(typeof(T), configure);

    /// <inheritdoc cref="Add{T}"/>
    public ComponentOptions Add(
        [DynamicallyAccessedMembers(Trimming.Component)] Type type, Action<ComponentDefinition>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(type);
        return With(Added, (type, configure));
    }

    /// <summary>Lets definitions in the settings name a class that is no component.</summary>
    public ComponentOptions AllowInSettings<[DynamicallyAccessedMembers(Trimming.Component)] T>()
        where T : class => With(Allowed, typeof(T));

    /// <summary>Adds a source of definitions.</summary>
    public ComponentOptions AddSource(IDefinitionSource source) => With(Hooks, source);

    /// <summary>Adds a hook that edits definitions.</summary>
    public ComponentOptions AddProcessor(IDefinitionProcessor processor) => With(Hooks, processor);

    internal bool PassesFilters(Type type) =>
        (Includes.Count == 0 || Includes.Exists(filter => filter(type))) && !Excludes.Exists(filter => filter(type));

    /// <summary>Adds all that was chosen on another collection.</summary>
    internal void Absorb(ComponentOptions other)
    {
        foreach (string profile in other.Profiles)
        {
            Profiles.Add(profile);
        }

        Includes.AddRange(other.Includes);
        Excludes.AddRange(other.Excludes);
        Assemblies.AddRange(other.Assemblies);
        Added.AddRange(other.Added);
        Allowed.AddRange(other.Allowed);
        Hooks.AddRange(other.Hooks);
    }

    private ComponentOptions With<T>(List<T> list, T item)
    {
        ArgumentNullException.ThrowIfNull(item);
        list.Add(item);
        return this;
    }
}
