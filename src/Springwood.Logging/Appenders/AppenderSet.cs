namespace Springwood.Logging.Appenders;

/// <summary>The appenders of a configuration by name. Each is made once, when it is first referred to.</summary>
internal sealed class AppenderSet
{
    private const int MaxDepth = 16;

    private readonly Dictionary<string, ConfigNode> _nodes = [];
    private readonly Dictionary<string, AppenderRunner?> _made = [];
    private readonly List<string> _making = [];
    private readonly List<string> _namesInSettings = [];
    private readonly Binding _binding;
    private readonly LayoutEnvironment _layouts;

    public AppenderSet(IEnumerable<ConfigNode> nodes, Binding binding, LayoutEnvironment layouts)
    {
        _binding = binding;
        _layouts = layouts;
        binding.Appenders = this;
        foreach (var node in nodes)
        {
            if (node.TextOf("name") is not { Length: > 0 } name)
            {
                binding.Report.Error(node.Place, "an appender needs a \"name\".");
                continue;
            }

            if (_nodes.TryGetValue(name, out var earlier) && earlier.Place != node.Place)
            {
                binding.Report.Warn(node.Place, $"appender \"{name}\" replaces the one of that name at {earlier.Place}.");
            }

            _nodes[name] = node;
            if (node.Place.Line == 0)
            {
                _namesInSettings.Add(name);
            }
        }
    }

    /// <summary>Makes an appender from its node, with its filters.</summary>
    public static AppenderRunner? Make(ConfigNode node, string name, Binding binding, LayoutEnvironment layouts)
    {
        var uses = new EnvironmentUses();
        int errors = binding.Report.Errors;
        var settings = new PluginSettings(node, $"appender \"{name}\"", binding, layouts);
        settings.Text("name");
        var filters = settings.Plugins<LogFilter>("filter");
        settings.Layouts = layouts with { Uses = uses };
        if (binding.Create<Appender>(settings, null) is not { } appender)
        {
            return null;
        }

        appender.Name = name;

        // A user's class may take its filters as a setting too.
        var own = appender is IBuiltInAppender ? WithoutFilters(node) : node;
        AppenderRunner runner;
        try
        {
            runner = new AppenderRunner(name, appender)
            {
                Filters = [.. filters],
                Signature = new AppenderSignature(own, uses.Close()),
                MissingPackage = settings.MissingPackage,
                Credentials = settings.Credentials,
            };
        }
        catch (Exception exception)
        {
            // The runner reads properties that a user's class may override, and that may fail for a bad setting.
            if (binding.Report.Errors == errors)
            {
                settings.Error(null, $"{settings.Title} could not be made: {exception.Message.TrimEnd('.')}.");
            }

            return null;
        }

        if (appender is ForwardingAppender)
        {
            runner.Children = ReferredBy(settings);
            if (!settings.Has("appender-ref"))
            {
                settings.Warn(null, $"{settings.Title} passes events on to no appender. Add an <appender-ref>.");
            }
        }

        return runner;
    }

    /// <summary>The appenders that a logger or another appender refers to.</summary>
    public static AppenderRunner[] ReferredBy(PluginSettings owner)
    {
        var appenders = (AppenderSet)owner.Binding.Appenders!;
        return [.. owner.Sections("appender-ref").Select(appenders.Follow).OfType<AppenderRunner>().Distinct()];
    }

    /// <summary>
    /// Makes those that nothing refers to as well, since their mistakes count too, and notes that they are idle. One with
    /// an unknown class is passed over, as in logback: it is often there for another profile.
    /// </summary>
    public void MakeRest()
    {
        foreach (string name in _nodes.Keys.Where(name => !_made.ContainsKey(name)).ToList())
        {
            _binding.Report.Note(_nodes[name].Place, $"no logger writes to appender \"{name}\", so it is not started.");
            _binding.Report.TolerateUnknownClass(_binding.IsCheck ? StatusLevel.Warning : StatusLevel.Note, () => Get(name));
        }
    }

    public ConfigPlace PlaceOf(AppenderRunner appender) =>
        _nodes.GetValueOrDefault(appender.Name)?.Place ?? new ConfigPlace(appender.Name);

    private static ConfigNode WithoutFilters(ConfigNode node) =>
        node with { Children = [.. node.Children.Where(child => !child.Is("filter") && !child.Is("filters"))] };

    private AppenderRunner? Follow(PluginSettings reference)
    {
        string name = reference.Node.Text ?? reference.Text("ref") ?? "";
        if (!_nodes.ContainsKey(name))
        {
            // The keys of settings have no fixed letter case.
            name = _namesInSettings.Find(known => ConfigNode.SameName(known, name)) ?? name;
        }

        if (!_nodes.ContainsKey(name))
        {
            string advice = _binding.Report.IsFull ? "" : ConfigReport.Suggest(name, _nodes.Keys);
            reference.Warn(null, name.Length == 0
                ? "this reference names no appender. Write <appender-ref ref=\"…\"/>."
                : $"there is no appender {ConfigReport.Quote(name)}.{advice}");
        }
        else if (_making.Contains(name))
        {
            reference.Error(
                null, $"the appenders form a cycle: {string.Join(" → ", _making.SkipWhile(n => n != name).Append(name))}.");
        }
        else if (_making.Count >= MaxDepth)
        {
            reference.Error(null, $"appenders write to appenders more than {MaxDepth} deep.");
        }
        else
        {
            return Get(name);
        }

        return null;
    }

    private AppenderRunner? Get(string name)
    {
        if (!_made.TryGetValue(name, out var appender))
        {
            _making.Add(name);
            appender = _made[name] = Make(_nodes[name], name, _binding, _layouts);
            _making.RemoveAt(_making.Count - 1);
        }

        return appender;
    }
}
