namespace Springwood.Logging;

/// <summary>One pass that turns the nodes of a configuration into plugins. Nothing is opened or started by it.</summary>
internal sealed class Binding(ConfigReport report, PluginRegistry plugins)
{
    private readonly List<PluginSettings> _settings = [];
    private readonly List<WaitingPlugin> _waiting = [];

    public ConfigReport Report { get; } = report;

    public PluginRegistry Plugins { get; } = plugins;

    public TimeProvider Time { get; init; } = TimeProvider.System;

    public IServiceProvider? Services { get; init; }

    /// <summary>
    /// Whether a container is still to come. A plugin that needs it is then passed over, for a second pass to make.
    /// </summary>
    public bool ServicesArePending { get; init; }

    public bool WaitsForServices => _waiting.Count > 0;

    /// <summary>The plugins that were passed over for want of the container.</summary>
    public IReadOnlyList<WaitingPlugin> Waiting => _waiting;

    /// <summary>Whether the plugins are only looked at and never started, as by <c>springwood check</c>.</summary>
    public bool IsCheck { get; init; }

    /// <summary>Is told each value that a plugin says is a credential.</summary>
    public Action<string?>? OnConceal { get; init; }

    /// <summary>The set of named appenders, for one that refers to others. Its type is of a higher layer.</summary>
    public object? Appenders { get; set; }

    public void Track(PluginSettings settings) => _settings.Add(settings);

    /// <summary>
    /// For a plugin whose settings decide whether it needs the container. If true, a second pass makes it again.
    /// </summary>
    public bool MustWaitForServices(PluginSettings settings)
    {
        if (ServicesArePending)
        {
            _waiting.Add(new(settings.Title, settings.Node.Place));
        }

        return ServicesArePending;
    }

    /// <summary>Reports the settings that nothing has read.</summary>
    public void Finish()
    {
        foreach (var settings in _settings)
        {
            settings.ReportUnread();
        }
    }

    public T? Create<T>(ConfigNode node, string title, LayoutEnvironment layouts, string? defaultClass)
        where T : class => Create<T>(new PluginSettings(node, title, this, layouts), defaultClass);

    public T? Create<T>(PluginSettings settings, string? defaultClass)
        where T : class
    {
        var node = settings.Node;
        if (node.Instance is not null)
        {
            return (T)node.Instance;
        }

        // "Encoder": "Logstash" is short for a section with only a class.
        string? name = node.Class ?? (string.IsNullOrEmpty(node.Text) ? defaultClass : node.Text);
        if (FindPlugin(typeof(T), name, node.Place, settings.Title) is not { } plugin)
        {
            settings.SkipRest();
            return null;
        }

        return (T?)Create(plugin, settings);
    }

    public object? Create(Plugin plugin, PluginSettings settings)
    {
        // The tool has all our packages, whichever the application has.
        settings.MissingPackage = plugin.IsStandIn || IsCheck ? plugin.Package : null;
        var before = (Report.Errors, _waiting.Count);
        try
        {
            return plugin.Create(settings);
        }
        catch (Exception exception)
        {
            settings.SkipRest();

            // A constructor may well refuse what stands in for a bad setting, or for a part that waits for the container.
            if (before == (Report.Errors, _waiting.Count))
            {
                string cause = exception.Message.TrimEnd('.');
                Report.Error(settings.Node.Place, $"{settings.Title} ({plugin.Name}) could not be made: {cause}.");
            }

            return null;
        }
    }

    /// <summary>The plugin that a name means; null if there is none, which is reported, or if it must wait.</summary>
    public Plugin? FindPlugin(Type kind, string? name, ConfigPlace place, string title)
    {
        var found = name is null ? [] : Plugins.Find(kind, name);
        if (found.Count > 1 && found.FindAll(p => p.IsBuiltIn) is [var builtIn])
        {
            // A library that gains a class of the same name must not change what a configuration means.
            Report.Note(
                place, $"\"{name}\" is the built-in class. For {found.Find(p => !p.IsBuiltIn)!.Name}, give the full name.");
            found = [builtIn];
        }

        if (found is [{ NeedsServices: true }] && ServicesArePending)
        {
            _waiting.Add(new(title, place));
            return null;
        }

        if (found is [var plugin])
        {
            return plugin;
        }

        var known = Plugins.OfKind(kind).ToList();
        string shortNames = string.Join(", ", known.Select(p => p.ShortName).Distinct().Order());
        if (name is null)
        {
            Report.Error(place, $"{title} needs a class (\"Type\" in settings), one of: {shortNames}.");
        }
        else if (found.Count > 1)
        {
            Report.Error(
                place, $"{title}: \"{name}\" could be {string.Join(" or ", found.Select(p => p.Name))}. Give the full name.");
        }
        else
        {
            Report.UnknownClass(
                place, $"{title} names the unknown class {ConfigReport.Quote(name)}. " + Advise(kind, name, known, shortNames));
        }

        return null;
    }

    private string Advise(Type kind, string name, List<Plugin> known, string shortNames)
    {
        if (Plugins.AdviceFor(kind, name) is { } instead)
        {
            return instead;
        }

        string className = name[(name.LastIndexOf('.') + 1)..];

        // A class from another maker that only looks alike is no slip of the pen.
        var kin = known.FindAll(p => p.ClassName == className || ConfigNode.SameName(p.Name.Split('.')[0], name.Split('.')[0]));
        string? nearestClass = Spelling.Nearest(className, kin.Select(p => p.ClassName));

        // Nor is one that only shares the word for its kind, as ListAppender does with FileAppender.
        if (Plugin.Shorten(className) is var stem && stem != className && nearestClass is not null
            && (Spelling.Nearest(stem, [Plugin.Shorten(nearestClass)]) is null))
        {
            nearestClass = null;
        }

        string? nearest = name.Contains('.')
            ? kin.Find(p => p.ClassName == nearestClass)?.Name
            : Spelling.Nearest(name, known.SelectMany(p => (string[])[p.ShortName, p.ClassName]));
        if (nearest is not null)
        {
            return $"Did you mean \"{nearest}\"?";
        }

        string forCheck = IsCheck && kind.IsPublic ? " Give check your classes with --app." : "";
        string bridge = kind.Name == "Appender" ? " With the package Springwood.Serilog, any Serilog sink is an appender." : "";
        if (!name.Contains('.') && known.Count > 0)
        {
            return $"Known here: {shortNames}.{bridge}{forCheck}";
        }

        return kind.IsPublic
            ? $"A Java class cannot run here; a C# class of that full name, derived from {kind.Name}, takes its place."
                + bridge + forCheck
            : $"A Java class cannot run here. Known here: {shortNames}.";
    }
}

/// <summary>A plugin that cannot be made before the container is there.</summary>
internal sealed record WaitingPlugin(string Title, ConfigPlace Place);
