using System.ComponentModel;
using System.Runtime.CompilerServices;
using Springwood.CompilerServices;

namespace Springwood.Components;

/// <summary>The generated class that fills an assembly's <see cref="ComponentCatalog"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IComponentCatalogPart
{
    /// <summary>Lists what the assembly has.</summary>
    void Describe(ComponentCatalog catalog);
}

/// <summary>
/// What the generator found in one assembly, so that nothing is scanned. Generated code fills it; yours need not.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ComponentCatalog
{
    private static readonly ComponentCatalog Empty = new();
    private static readonly ConditionalWeakTable<Assembly, ComponentCatalog> Known = [];

    private ComponentCatalog()
    {
    }

    internal List<Type> Components { get; } = [];

    internal HashSet<Type> Marked { get; } = [];

    internal List<Type> Modified { get; } = [];

    internal List<Type> Unmentioned { get; } = [];

    internal HashSet<Type> Stateless { get; } = [];

    internal Dictionary<Type, SettingsClass> Settings { get; } = [];

    internal Dictionary<(Type, string), Decorator> Advice { get; } = [];

    /// <summary>Lists a component.</summary>
    public void AddComponent(Type type) => Components.Add(type);

    /// <summary>Lists a class whose members have Springwood's attributes.</summary>
    public void AddMarked(Type type) => Marked.Add(type);

    /// <summary>Lists a class that has no <c>[Component]</c>, but an attribute that acts only on components.</summary>
    public void AddModified(Type type) => Modified.Add(type);

    /// <summary>Lists a class whose attributes need a registration, though no code of its assembly names it.</summary>
    public void AddUnmentioned(Type type) => Unmentioned.Add(type);

    /// <summary>Lists a post-processor whose <c>AppliesTo</c> reads nothing of its instance.</summary>
    public void AddStateless(Type type) => Stateless.Add(type);

    /// <summary>Lists a settings class.</summary>
    public void AddSettings<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>()
        where T : class
    {
        Components.Add(typeof(T));
        Settings[typeof(T)] = SettingsClass.Of<T>();
    }

    /// <summary>Gives the aspects of a factory method, which is named with its parameters, as in <c>Open(a,b)</c>.</summary>
    public void AddAdvice<T>(Type owner, string method, Func<T, T> advise)
        where T : class =>
        Advice[(owner, method)] = new(typeof(T), owner, (product, _) => advise((T)product)) { IsAdvice = true, IsForAll = true };

    /// <summary>Has a trimmed program keep a type that settings are bound to.</summary>
    [SuppressMessage("Performance", "CA1822", Justification = "Generated code calls it on the catalog, as it does the rest.")]
    public Type Keep<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] T>() => typeof(T);

    /// <summary>Has a native program keep an array that settings are bound to. Naming its type would be optimized away.</summary>
    [SuppressMessage("Performance", "CA1822", Justification = "Generated code calls it on the catalog, as it does the rest.")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public IReadOnlyList<T> KeepArray<T>() => Array.Empty<T>();

    /// <summary>Has a trimmed program keep the members of a class that is local to its file.</summary>
    [SuppressMessage("Performance", "CA1822", Justification = "Generated code calls it on the catalog, as it does the rest.")]
    public Type KeepMembers([DynamicallyAccessedMembers(Trimming.Members)] Type type) => type;

    /// <summary>The catalogs of the assemblies and of those that they reference, the latter first.</summary>
    internal static List<ComponentCatalog> Reachable(params ReadOnlySpan<Assembly?> assemblies)
    {
        List<ComponentCatalog> found = [];
        foreach (var part in SpringwoodPartAttribute.CreateAll<IComponentCatalogPart>(assemblies))
        {
            var home = part.GetType().Assembly;

            // One that only keeps members for the trimmer must not make an application pay for components.
            if (Of(home) is var catalog && catalog.Components.Count + catalog.Marked.Count + catalog.Modified.Count > 0)
            {
                found.Insert(assemblies.Contains(home) ? found.Count : 0, catalog);
            }
        }

        return found;
    }

    internal static ComponentCatalog Of(Assembly assembly) => Known.GetOrAdd(assembly, static assembly =>
    {
        var catalog = Empty;
        foreach (var part in SpringwoodPartAttribute.CreateAll<IComponentCatalogPart>(assembly))
        {
            if (part.GetType().Assembly == assembly)
            {
                part.Describe(catalog = new());
            }
        }

        return catalog;
    });

    internal static bool IsMarked(Type type)
    {
        for (var each = type; each is not null && !TypeNames.IsPlatform(each); each = each.BaseType)
        {
            if (Of(each.Assembly).Marked.Contains(Generics.Open(each)))
            {
                return true;
            }
        }

        return false;
    }
}
