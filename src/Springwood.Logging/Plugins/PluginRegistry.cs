using System.Collections.Concurrent;
using System.Reflection;
using Springwood.CompilerServices;

namespace Springwood.Logging;

/// <summary>The classes that a configuration can name, and how a name finds one.</summary>
/// <param name="advise">Says what to use in place of a class of some kind that only Java can have, or returns null.</param>
internal sealed class PluginRegistry(Func<Type, string, string?> advise)
{
    private readonly ConcurrentDictionary<Key, Plugin> _plugins = new();
    private readonly HashSet<Type> _parts = [];

    public string? AdviceFor(Type kind, string name) => advise(kind, name);

    public void Add(Plugin plugin) => _plugins[new(plugin.Kind, plugin.Name)] = plugin;

    /// <summary>Adds a plugin unless its name has a class. One that fills a stand-in's place is built in, as that was.</summary>
    public void AddIfMissing(Plugin plugin) => _plugins.AddOrUpdate(
        new(plugin.Kind, plugin.Name),
        plugin,
        (_, known) => known switch
        {
            { IsStandIn: true } => known with { Create = plugin.Create, IsStandIn = false },
            { YieldsToUsers: true, Package: null } => plugin,
            _ => known,
        });

    /// <summary>Registers the plugins of an assembly and of its references, which need not have run yet.</summary>
    public void RegisterPartsOf(Assembly? application)
    {
        // Each part once, so that it does not replace a factory that the user has registered since.
        lock (_parts)
        {
            var parts = SpringwoodPartAttribute.CreateAll<ILogPluginPart>(application);
            foreach (var part in parts.Where(part => _parts.Add(part.GetType())))
            {
                part.Register();
            }
        }
    }

    /// <summary>The plugins of a kind that have short names.</summary>
    public IEnumerable<Plugin> OfKind(Type kind) =>
        AllOfKind(kind).Where(plugin => plugin.HasShortName).OrderBy(plugin => plugin.Name);

    /// <summary>
    /// The plugins that a name can mean. A full name means one. A short name is the class's, with or without the word for its
    /// kind: <c>RollingFileAppender</c> or <c>RollingFile</c>.
    /// </summary>
    public List<Plugin> Find(Type kind, string name)
    {
        var found = FindRegistered(kind, name);
        if (found.Count > 0 && !found.Exists(plugin => plugin.IsStandIn || plugin.YieldsToUsers))
        {
            return found;
        }

        RegisterLoadedParts();
        return FindRegistered(kind, name);
    }

    /// <summary>Under a test runner or a plugin host, the entry assembly is not the one that references a class.</summary>
    private void RegisterLoadedParts()
    {
        foreach (var assembly in AppDomain.CurrentDomain.GetAssemblies().Where(assembly => !assembly.IsDynamic))
        {
            try
            {
                RegisterPartsOf(assembly);
            }
            catch (Exception exception) when (exception is IOException or TypeLoadException or BadImageFormatException)
            {
                // An assembly with a missing reference has no plugin that could run.
            }
        }
    }

    private IEnumerable<Plugin> AllOfKind(Type kind) => _plugins.Values.Where(plugin => plugin.Kind.IsAssignableTo(kind));

    private List<Plugin> FindRegistered(Type kind, string name)
    {
        if (_plugins.TryGetValue(new(kind, name), out var exact) && !exact.YieldsToUsers)
        {
            return [exact];
        }

        // .NET writes a nested class with a plus, and may add type arguments or the assembly. Java writes a dollar.
        string wanted = name.Split(',', '`')[0].Trim().Replace('+', '.').Replace('$', '.');
        var plugins = AllOfKind(kind).Where(plugin => plugin.HasShortName || wanted.Contains('.')).ToList();
        foreach (var nameOf in (Func<Plugin, string>[])[p => p.Name, p => p.ClassName, p => p.ShortName])
        {
            if (plugins.FindAll(p => nameOf(p).Equals(wanted, StringComparison.OrdinalIgnoreCase)) is { Count: > 0 } found)
            {
                if (found.Count == 1)
                {
                    return found;
                }

                if (found.Exists(p => !p.IsBuiltIn))
                {
                    found.RemoveAll(p => p.YieldsToUsers);
                }

                // An encoder is meant before a layout of the same short name, and two names for one factory are one plugin.
                var meant = found.Exists(p => p.Kind == kind) ? found.Where(p => p.Kind == kind) : found;
                return [.. meant.OrderBy(p => p.Name).DistinctBy(p => p.Create)];
            }
        }

        return [];
    }

    private sealed record Key(Type Kind, string Name);
}
