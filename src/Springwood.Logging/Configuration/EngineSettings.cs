namespace Springwood.Logging.Configuration;

/// <summary>Reads what a configuration says of the engine itself: scanning, status output, and what only Java needs.</summary>
internal static class EngineSettings
{
    // Logback's minute is too long to wait at night, and reading a few small files costs little.
    private static readonly TimeSpan DefaultScanPeriod = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestScanPeriod = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestScanPeriod = TimeSpan.FromDays(1);

    private static readonly JavaWord[] JavaOnly =
    [
        new("jmxConfigurator", ".NET has no JMX"),
        new("insertFromJNDI", ".NET has no JNDI"),
        new("packagingData", ".NET has no jars"),
        new("consolePlugin", "it is for Eclipse"),
        new("serializeModel", "it stores Java objects"),
        new("newRule", "it extends logback's Java parser"),
        new("sequenceNumberGenerator", "%sequenceNumber counts by itself"),
    ];

    public static IReadOnlyList<string> Words { get; } =
        ["scan", "scanPeriod", "debug", "statusListener", "contextListener", "shutdownHook",
            .. JavaOnly.Select(word => word.Name)];

    public static ResolvedConfig Read(
        ConfigNode root, LayoutEnvironment layouts, ConfigReport report, Dictionary<string, byte[]?> files, string? mainFile)
    {
        var own = root with { Children = [.. root.Children.Where(IsOwn)] };
        var binding = new Binding(report, LogPlugins.Registry);
        var settings = new PluginSettings(own, "the configuration", binding, layouts);
        foreach (var (name, reason) in JavaOnly)
        {
            settings.Ignore(name, reason);
        }

        foreach (var listener in settings.Sections("contextListener").Where(s => IsOneOf(s, "LevelChangePropagator")))
        {
            report.Note(listener.Node.Place, "LevelChangePropagator has no effect: .NET has no java.util.logging.");
        }

        // The engine always flushes as the process ends, which is all that these hooks ask for.
        foreach (var hook in settings.Sections("shutdownHook"))
        {
            hook.Ignore("delay", "the engine flushes as the process ends, and goes on writing until it has");
            _ = hook.Node.Class is null || IsOneOf(hook, "DefaultShutdownHook", "DelayingShutdownHook");
        }

        long period =
            (settings.IsBlank("scanPeriod") ? DefaultScanPeriod : settings.Duration("scanPeriod", DefaultScanPeriod)).Ticks;
        var config = new ResolvedConfig(root with { Children = [.. root.Children.Where(node => !IsOwn(node))] }, layouts)
        {
            Files = files,
            MainFile = mainFile,
            PrintsStatusFrom = ReadStatusLevel(settings),
            ScanPeriod = !settings.IsBlank("scan") && settings.Flag("scan", false)
                ? TimeSpan.FromTicks(Math.Clamp(period, ShortestScanPeriod.Ticks, LongestScanPeriod.Ticks))
                : null,
        };
        binding.Finish();
        return config;
    }

    private static bool IsOwn(ConfigNode node) => Words.Any(node.Is);

    private static StatusLevel? ReadStatusLevel(PluginSettings settings)
    {
        StatusLevel? level = StatusLevel.Warning;
        foreach (var listener in settings.Sections("statusListener"))
        {
            if (listener.Node.Class?.Split('.')[^1] is "OnFileStatusListener" or "StatusListenerAsList")
            {
                listener.SkipRest();
                listener.Warn(null, "this status listener has no effect: status goes to standard error and LogEngine.Status.");
            }
            else if (IsOneOf(listener, "NopStatusListener", "OnConsoleStatusListener", "OnErrorConsoleStatusListener"))
            {
                level = listener.Node.Class!.EndsWith("NopStatusListener", StringComparison.Ordinal) ? null : StatusLevel.Note;
            }
        }

        return !settings.IsBlank("debug") && settings.Flag("debug", false) ? StatusLevel.Note : level;
    }

    private static bool IsOneOf(PluginSettings element, params string[] classes)
    {
        element.SkipRest();
        string name = element.Node.Class ?? "";
        if (classes.Contains(name.Split('.')[^1]))
        {
            return true;
        }

        element.Error(null, $"<{element.Node.Name}> names the unknown class {ConfigReport.Quote(name)}. "
            + $"Known here: {string.Join(", ", classes)}.");
        return false;
    }

    private sealed record JavaWord(string Name, string Reason);
}
