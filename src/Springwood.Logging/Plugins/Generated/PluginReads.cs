using System.ComponentModel;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Logging;

namespace Springwood.CompilerServices;

/// <summary>The reads that generated plugin factories need beyond those of <see cref="PluginSettings"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class PluginReads
{
    /// <summary>Whether a setting is given. If not, that is an error.</summary>
    public static bool Requires(this PluginSettings settings, string name)
    {
        if (!settings.Has(name))
        {
            settings.RequiredText(name);
        }

        return settings.Has(name);
    }

    /// <summary>A whole number, or a size with its unit.</summary>
    public static long NumberOrSize(this PluginSettings settings, string name) =>
        settings.Text(name)?.TrimEnd() is [.., var last] && char.IsLetter(last)
            ? settings.Size(name, 0)
            : settings.Value(name, 0L);

    /// <summary>An absolute URL.</summary>
    public static Uri? Address(this PluginSettings settings, string name)
    {
        // Not quoted, since a URL may hold a password. Without "//", "host:80" would pass as a scheme and a path.
        if (settings.Text(name) is { } text && text.Contains("://") && Uri.TryCreate(text, UriKind.Absolute, out var address))
        {
            return address;
        }

        settings.Error(name, $"\"{name}\" of {settings.Title} must be a URL such as https://host/path.");
        return null;
    }

    /// <summary>Whether an encoder or layout is given, in any of the ways that the built-in appenders take.</summary>
    public static bool HasEncoder(this PluginSettings settings, string name) =>
        IsUsual(name) ? settings.Has("encoder") | settings.Has("layout") | settings.Has("pattern") : settings.Has(name);

    /// <summary>An encoder. If none is given, it is the default layout.</summary>
    public static LogEncoder Encoder(this PluginSettings settings, string name) => IsUsual(name)
        ? EncoderSettings.Read(settings, DefaultPatterns.File, out _)
        : settings.Plugin<LogEncoder>(name, PatternLayout.EncoderClass) ?? DefaultLayout(settings);

    /// <summary>A layout. If none is given, it is the default one.</summary>
    public static LogLayout Layout(this PluginSettings settings, string name)
    {
        if (settings.Encoder(name) is LogLayout layout)
        {
            return layout;
        }

        settings.Error(name, $"{settings.Title} takes text, so it needs a layout, and no other charset than UTF-8.");
        return DefaultLayout(settings);
    }

    /// <summary>Whether a list is given, under its plural or its singular.</summary>
    public static bool HasItems(this PluginSettings settings, string name) =>
        settings.FindItems(name).Count > 0 || settings.Has(name);

    /// <summary>The items of a list.</summary>
    public static List<T> Items<T>(this PluginSettings settings, string name, Func<PluginSettings, string, T> read) =>
        [.. settings.FindItems(name).Select(node => read(Alone(settings, node), node.Name))];

    /// <summary>The settings of a group by their names.</summary>
    public static Dictionary<string, T> Entries<T>(
        this PluginSettings settings, string name, Func<PluginSettings, string, T> read)
    {
        var entries = new Dictionary<string, T>();
        var group = settings.Section(name);
        if (group?.Node.Text is { Length: > 0 })
        {
            group.Error(null, $"{group.Title} takes named values, not text.");
        }

        group?.SkipRest();
        foreach (var node in group?.Node.Children ?? [])
        {
            entries[node.Name] = read(Alone(group!, node), node.Name);
        }

        return entries;
    }

    /// <summary>A service that is registered under a key.</summary>
    public static T? KeyedService<T>(this PluginSettings settings, object key, bool isOptional) =>
        (settings.Binding.Services as IKeyedServiceProvider)?.GetKeyedService(typeof(T), key) is T service ? service
        : isOptional ? default
        : throw new InvalidOperationException($"it needs a {typeof(T).Name} with the key \"{key}\", and no container has one");

    private static bool IsUsual(string name) => ConfigNode.SameName(name, "encoder") || ConfigNode.SameName(name, "layout");

    private static PatternLayout DefaultLayout(PluginSettings settings) =>
        PatternLayout.Compile(DefaultPatterns.File, settings.Layouts);

    private static PluginSettings Alone(PluginSettings owner, ConfigNode node) =>
        new(owner.Node with { Children = [node] }, owner.Title, owner.Binding, owner.Layouts) { Owner = owner };
}
