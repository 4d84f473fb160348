namespace Springwood.Logging.Configuration;

/// <summary>Gathers a file, C# and settings into one resolved configuration.</summary>
internal static class ConfigLoader
{
    public static ResolvedConfig Resolve(ConfigSources sources, ConfigReport report)
    {
        var options = sources.Options;
        LogPlugins.Registry.RegisterPartsOf(options.Application);
        var files = new ConfigFiles(sources.ContentRoot, options.Application, report);
        var main = FindMain(sources, files);
        var interpreter = new Interpreter(sources, files, report);
        var variables = interpreter.Variables;
        foreach (var (name, value) in SettingsReader.Properties(options.Configuration))
        {
            variables.Set(name, value, null);
        }

        List<ConfigNode> code = sources.Code?.ToNodes() ?? [];
        var settings = new SettingsReader(report).Read(options.Configuration);
        if (main is null && sources.HasDefaultConsole && !code.Concat(settings).Any(node => node.Is("appender")))
        {
            code.AddRange(new LogBuilder().Console().ToNodes());
        }

        var nodes = interpreter.Run(main, [.. code, .. settings]);
        nodes.AddRange([AttachLoose(code, nodes), AttachLoose(settings, nodes)]);
        var layouts = new LayoutEnvironment
        {
            ContextName = variables.ContextName,
            ApplicationName = variables.Find("APPLICATION_NAME"),
            Instance = sources.Instance,
            StartTime = sources.StartTime,
            ContextProperties = variables.Context,
            FindProperty = variables.Find,
        };
        var place = interpreter.RootPlace ?? new ConfigPlace(main?.Name ?? SettingsReader.SectionName);
        var root = new ConfigNode("configuration", place) { Children = nodes };
        return EngineSettings.Read(root, layouts, report, files.Seen, main?.Name) with { VariableNames = variables.Names };
    }

    private static ConfigFile? FindMain(ConfigSources sources, ConfigFiles files)
    {
        const string Setting = SettingsReader.SectionName + ":Config";
        return sources.Path is { } path ? files.FindMain(path, new ConfigPlace(path))
            : sources.Options.Configuration?[Setting] is { Length: > 0 } named ? files.FindMain(named, new ConfigPlace(Setting))
            : sources.FindsFile ? files.FindUsual()
            : null;
    }

    /// <summary>
    /// In C# and in settings, an appender that nothing refers to belongs to the root, unless the root lists its own.
    /// </summary>
    private static ConfigNode AttachLoose(List<ConfigNode> source, List<ConfigNode> all)
    {
        bool rootListsItsOwn = source.Exists(node => node.Is("root") && node.Child("appender-ref") is not null);
        var referred = all.SelectMany(References).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var loose = from node in source
                    where node.Is("appender") && !rootListsItsOwn && !referred.Contains(node.TextOf("name"))
                    select new ConfigNode("appender-ref", node.Place) { Text = node.TextOf("name") };
        return new ConfigNode("root", new ConfigPlace(SettingsReader.SectionName)) { Children = [.. loose] };
    }

    private static IEnumerable<string?> References(ConfigNode node) =>
        node.Is("appender-ref") ? [node.TextOf("ref") ?? node.Text] : node.Children.SelectMany(References);
}
