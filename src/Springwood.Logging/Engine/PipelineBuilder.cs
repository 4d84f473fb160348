namespace Springwood.Logging.Engine;

/// <summary>
/// Turns a resolved configuration into a pipeline that has not been started, and reports all that is wrong with it.
/// </summary>
internal static class PipelineBuilder
{
    public static Pipeline Build(ResolvedConfig config, Binding binding)
    {
        var root = new PluginSettings(config.Root, "the configuration", binding, config.Layouts);
        root.Layouts = ConversionRules.Read(root);
        root.Layouts = Filters.EvaluatorFilter.ReadNamed(root);
        var appenders = new AppenderSet(root.FindAll("appender"), binding, root.Layouts);
        var loggers = ReadLoggers(root);
        var inUse = new List<AppenderRunner>();
        foreach (var appender in loggers.Values.SelectMany(logger => logger.Appenders))
        {
            AddWithChildren(appender, inUse);
        }

        if (inUse.Count == 0 && config.Root.Place.Source != SettingsReader.SectionName
            && binding.Report.Errors == 0 && !binding.WaitsForServices)
        {
            root.Warn(null,
                "no logger has an appender, so nothing is written. Check the active profiles and the <appender-ref> elements.");
        }

        appenders.MakeRest();
        ReportMissingPackages(inUse, appenders, binding);
        WarnOfSharedFiles(inUse, appenders, binding.Report);
        var pipeline = new Pipeline
        {
            Loggers = loggers,
            Appenders = inUse,
            DefaultLevel = config.DefaultLevel,
            TurboFilters = [.. root.Plugins<LogFilter>("turboFilter")],
            Diagnosis = Diagnosis.DiagnosisSettings.Read(root),
            EscapesText = root.Flag("escapeControlCharacters", true),
            WaitsForServices = binding.WaitsForServices,
        };

        // These are gone by now, but a misspelt one should find them.
        foreach (string word in Interpreter.Words.Concat(EngineSettings.Words))
        {
            root.Find(word);
        }

        binding.Finish();
        return pipeline;
    }

    private static Dictionary<string, LoggerSpec> ReadLoggers(PluginSettings root)
    {
        var loggers = new Dictionary<string, LoggerSpec> { [""] = new("", root.Node.Place) };

        // In the order of the file, since a logger named ROOT may follow <root> and change its level.
        var nodes = root.FindAll("logger").Concat(root.FindAll("root")).ToHashSet(ReferenceEqualityComparer.Instance);
        foreach (var node in root.Node.Children.Where(nodes.Contains))
        {
            string title = node.Is("root") ? "the root logger" : $"logger \"{node.TextOf("name")}\"";
            var settings = new PluginSettings(node, title, root.Binding, root.Layouts);
            string name = node.Is("root") ? "ROOT" : settings.RequiredText("name");
            name = name.Equals("ROOT", StringComparison.OrdinalIgnoreCase) ? "" : name;
            bool isKey = node.Place.Source.StartsWith(SettingsReader.SectionName + ":", StringComparison.OrdinalIgnoreCase);
            var logger = loggers.GetValueOrDefault(name)
                ?? (isKey ? loggers.Values : Enumerable.Empty<LoggerSpec>())
                    .FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? (loggers[name] = new LoggerSpec(name, node.Place) { IgnoresCase = isKey });
            logger.IsAdditive =
                settings.IsBlank("additivity") ? logger.IsAdditive : settings.Flag("additivity", logger.IsAdditive);
            logger.Appenders.AddRange([.. AppenderSet.ReferredBy(settings).Except(logger.Appenders)]);
            ReadLevel(settings, logger);
        }

        return loggers;
    }

    private static void ReadLevel(PluginSettings settings, LoggerSpec logger)
    {
        if (settings.Node.Text is { Length: > 0 } stray)
        {
            settings.Warn(null, $"the text {ConfigReport.Quote(stray)} in {settings.Title} is passed over. "
                + "Write level=\"…\", <appender-ref ref=\"…\"/> or an XML comment.");
        }

        // Old files write <level value="INFO"/>.
        var (owner, name) = settings.Node.Child("level")?.Child("value") is null
            ? (settings, "level")
            : (settings.Section("level")!, "value");
        if (owner.Text(name) is { Length: > 0 } text)
        {
            logger.Level = text.ToUpperInvariant() is "INHERITED" or "NULL" ? null : owner.Level(name, LogLevel.Debug);
            logger.Place = settings.Node.Place;
        }
    }

    private static void AddWithChildren(AppenderRunner appender, List<AppenderRunner> inUse)
    {
        if (!inUse.Contains(appender))
        {
            foreach (var child in appender.Children)
            {
                AddWithChildren(child, inUse);
            }

            inUse.Add(appender);
        }
    }

    private static void ReportMissingPackages(List<AppenderRunner> inUse, AppenderSet appenders, Binding binding)
    {
        foreach (var appender in inUse)
        {
            if (appender.MissingPackage is { } package)
            {
                binding.Report.Add(new StatusMessage(
                    binding.IsCheck ? StatusLevel.Note : StatusLevel.Error,
                    $"appender \"{appender.Name}\" needs the package {package} in the application: dotnet add package {package}",
                    appenders.PlaceOf(appender)));
            }
        }
    }

    private static void WarnOfSharedFiles(List<AppenderRunner> inUse, AppenderSet appenders, ConfigReport report)
    {
        var owners = new Dictionary<string, AppenderRunner>();
        foreach (var appender in inUse)
        {
            foreach (string path in appender.Facts.Paths.Distinct())
            {
                if (!owners.TryAdd(path, appender))
                {
                    report.Warn(
                        appenders.PlaceOf(appender),
                        $"appenders \"{owners[path].Name}\" and \"{appender.Name}\" both write to \"{path}\". "
                        + "Give each a file of its own, or let both loggers refer to one appender.");
                }
            }
        }
    }
}
