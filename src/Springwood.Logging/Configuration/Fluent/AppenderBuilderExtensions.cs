using System.Globalization;
using Springwood.Events;
using Springwood.Logging;
using static Springwood.LogBuilder;

namespace Springwood;

/// <summary>What can be said of any appender. Each method returns the builder that it was given.</summary>
public static class AppenderBuilderExtensions
{
    /// <summary>Sets the name that status messages and metrics use.</summary>
    public static T Named<T>(this T appender, string name)
        where T : AppenderBuilder
    {
        appender.Name = name;
        return appender;
    }

    /// <summary>Writes text in one of logback's patterns.</summary>
    public static T Pattern<T>(this T appender, string pattern)
        where T : AppenderBuilder => appender.Replace(Node("encoder") with { Children = [Node("pattern", pattern)] });

    /// <summary>Writes JSON lines in logstash's shape.</summary>
    public static T Json<T>(this T appender)
        where T : AppenderBuilder => appender.Encoder("net.logstash.logback.encoder.LogstashEncoder");

    /// <summary>
    /// Writes with the encoder or layout of a class name, such as <c>Ecs</c> or one of yours, and its settings.
    /// </summary>
    public static T Encoder<T>(this T appender, string className, params (string Name, object Value)[] settings)
        where T : AppenderBuilder => appender.Replace(Plugin("encoder", className, settings));

    /// <summary>Writes with an encoder or layout that you have made.</summary>
    public static T Encoder<T>(this T appender, LogEncoder encoder)
        where T : AppenderBuilder => appender.Replace(Node("encoder") with { Instance = encoder });

    /// <summary>Leaves out events below a level.</summary>
    public static T Threshold<T>(this T appender, LogLevel level)
        where T : AppenderBuilder =>
            appender.Filter("ch.qos.logback.classic.filter.ThresholdFilter", ("level", LevelNames.Of(level)));

    /// <summary>Adds the filter of a class name, with its settings.</summary>
    public static T Filter<T>(this T appender, string className, params (string Name, object Value)[] settings)
        where T : AppenderBuilder
    {
        appender.Settings.Add(Plugin("filter", className, settings));
        return appender;
    }

    /// <summary>Adds a filter that you have made.</summary>
    public static T Filter<T>(this T appender, LogFilter filter)
        where T : AppenderBuilder
    {
        appender.Settings.Add(Node("filter") with { Instance = filter });
        return appender;
    }

    /// <summary>Writes in batches: when the buffer is full, after a second, and as the process ends.</summary>
    public static T Buffered<T>(this T appender)
        where T : AppenderBuilder => appender.Set("immediateFlush", false);

    /// <summary>
    /// Formats and writes on another thread. A full queue makes the caller wait, or with <paramref name="neverBlock"/> drops.
    /// </summary>
    public static T Async<T>(this T appender, int queueSize = 8192, bool neverBlock = false)
        where T : AppenderBuilder
    {
        appender.Async = [Setting("queueSize", queueSize), Setting("neverBlock", neverBlock), Setting("discardingThreshold", 0)];
        return appender;
    }

    /// <summary>Makes one such appender for each value of a context key, which its settings can use as <c>${key}</c>.</summary>
    public static T SiftBy<T>(this T appender, string key, string defaultValue)
        where T : AppenderBuilder
    {
        appender.Discriminator = Node("discriminator") with { Children = [Node("key", key), Node("defaultValue", defaultValue)] };
        return appender;
    }

    /// <summary>Sets any other setting, under the name that it has in XML.</summary>
    public static T Set<T>(this T appender, string name, object value)
        where T : AppenderBuilder => appender.Replace(Setting(name, value));

    private static T Replace<T>(this T appender, ConfigNode setting)
        where T : AppenderBuilder
    {
        appender.Settings.RemoveAll(earlier => earlier.Is(setting.Name));
        appender.Settings.Add(setting);
        return appender;
    }

    private static ConfigNode Setting(string name, object value) =>
        Node(name, Convert.ToString(value, CultureInfo.InvariantCulture));

    private static ConfigNode Plugin(string kind, string className, (string Name, object Value)[] settings) =>
        Node(kind) with { Class = className, Children = [.. settings.Select(setting => Setting(setting.Name, setting.Value))] };
}
