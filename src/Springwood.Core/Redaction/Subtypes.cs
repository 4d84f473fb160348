using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Springwood.Values;

/// <summary>Finds the loaded types that a field of an unsealed class or an interface could hold.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A type that was trimmed has no instances.")]
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "No field has the type of an interface that was trimmed.")]
internal static class Subtypes
{
    private static readonly ConditionalWeakTable<Assembly, ILookup<Type, Type>> ByAssembly = [];
    private static readonly ConditionalWeakTable<Assembly, HashSet<string?>> References = [];
    private static int s_version = 1;

    static Subtypes() => AppDomain.CurrentDomain.AssemblyLoad += static (_, loaded) =>
    {
        if (IsApplications(loaded.LoadedAssembly))
        {
            Interlocked.Increment(ref s_version);
        }
    };

    /// <summary>Changes when an answer may have.</summary>
    public static int Version => Volatile.Read(ref s_version);

    /// <summary>Null where that cannot be known, as under Native AOT.</summary>
    public static List<Type>? Of(Type type)
    {
        if (!RuntimeFeature.IsDynamicCodeSupported || type.Assembly.IsDynamic)
        {
            return null;
        }

        try
        {
            return [.. AssembliesThatSee(type.Assembly).SelectMany(each => ByAssembly.GetOrAdd(each, Index)[DefinitionOf(type)])];
        }
        catch (Exception exception) when (exception is TypeLoadException or IOException or NotSupportedException)
        {
            return null;
        }
    }

    private static bool IsApplications(Assembly assembly) =>
        !assembly.IsDynamic && assembly.FullName?.Split('.', ',')[0] is not ("System" or "Microsoft");

    // A type of a third assembly may derive from one of a second, with no reference to the first.
    private static List<Assembly> AssembliesThatSee(Assembly home)
    {
        List<Assembly> found = [home];
        var others = AppDomain.CurrentDomain.GetAssemblies().Where(other => other != home && IsApplications(other)).ToList();
        for (int i = 0; i < found.Count; i++)
        {
            string? name = found[i].GetName().Name;
            found.AddRange(others.Where(other => References.GetOrAdd(other, NamesReferencedBy).Contains(name)));
            others.RemoveAll(found.Contains);
        }

        return found;
    }

    private static HashSet<string?> NamesReferencedBy(Assembly assembly) =>
        [.. assembly.GetReferencedAssemblies().Select(reference => reference.Name)];

    private static ILookup<Type, Type> Index(Assembly assembly) =>
        TypesOf(assembly).SelectMany(BasesOf, (type, above) => (Type: type, Above: DefinitionOf(above)))
            .ToLookup(pair => pair.Above, pair => pair.Type);

    private static IEnumerable<Type> TypesOf(Assembly assembly)
    {
        try
        {
            return assembly.GetTypes();
        }
        catch (ReflectionTypeLoadException partly)
        {
            return partly.Types.OfType<Type>();
        }
    }

    private static List<Type> BasesOf(Type type)
    {
        List<Type> bases = [.. type.GetInterfaces()];
        for (var above = type.BaseType; above is not null && above != typeof(object); above = above.BaseType)
        {
            bases.Add(above);
        }

        return bases;
    }

    private static Type DefinitionOf(Type type) => type.IsGenericType ? type.GetGenericTypeDefinition() : type;
}
