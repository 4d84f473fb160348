using Springwood.Events;
using Springwood.Logging;

namespace Springwood;

/// <summary>
/// A logging configuration in C#. An appender that no logger names belongs to the root, whose level is Information.
/// </summary>
public sealed partial class LogBuilder
{
    private readonly List<Func<IEnumerable<ConfigNode>>> _parts = [];
    private readonly HashSet<string> _names = [];

    /// <summary>Writes to standard output.</summary>
    public AppenderBuilder Console() => Add(new AppenderBuilder(NewName("console"), "ch.qos.logback.core.ConsoleAppender"));

    /// <summary>Writes to one file. Missing folders are made.</summary>
    public AppenderBuilder File(string path) =>
        Add(new AppenderBuilder(NewName(Path.GetFileName(path)), "ch.qos.logback.core.FileAppender")).Set("file", path);

    /// <summary>Writes to a file that is archived each day, or as the builder is told.</summary>
    public RollingFileBuilder RollingFile(string path) =>
        Add(new RollingFileBuilder(NewName(Path.GetFileName(path)))).Set("file", path);

    /// <summary>
    /// Writes to an appender of yours, which is made with its settings and its dependencies from the container.
    /// </summary>
    public AppenderBuilder Appender<T>()
        where T : Appender => Add(new AppenderBuilder(NewName(typeof(T).Name), typeof(T).FullName));

    /// <summary>Writes to an appender that you have made. It runs on through reloads.</summary>
    public AppenderBuilder Appender(Appender appender) =>
        Add(new AppenderBuilder(NewName(appender.GetType().Name), null, appender));

    /// <summary>Sets the root logger's level.</summary>
    public LogBuilder Level(LogLevel level) => Level("ROOT", level);

    /// <summary>Sets the level of a logger and of those below it.</summary>
    public LogBuilder Level(string loggerName, LogLevel level) =>
        Add(Node("logger") with { Children = [Node("name", loggerName), Node("level", LevelNames.Of(level))] });

    /// <summary>Sends a logger, and those below it, to appenders. Unless it is additive, its events go nowhere else.</summary>
    public LogBuilder Route(string loggerName, bool additive, params AppenderBuilder[] appenders)
    {
        _parts.Add(() =>
        [
            Node("logger") with
            {
                Children =
                [
                    Node("name", loggerName), Node("additivity", additive.ToString()),
                    .. appenders.Select(appender => Node("appender-ref", appender.Name)),
                ],
            },
        ]);
        return this;
    }

    /// <summary>Adds a filter that sees every event, before the level test.</summary>
    public LogBuilder TurboFilter(LogFilter filter) => Add(Node("turboFilter") with { Instance = filter });

    /// <summary>Adds a conversion word for patterns.</summary>
    public LogBuilder Converter<T>(string word)
        where T : PatternConverter =>
            Add(Node("conversionRule") with { Class = typeof(T).FullName, Children = [Node("conversionWord", word)] });

    /// <summary>
    /// Sets whether line breaks and control characters in logged values are escaped in text. They are by default.
    /// </summary>
    public LogBuilder EscapeControlCharacters(bool escapes) => Add(Node("escapeControlCharacters", escapes.ToString()));

    /// <summary>Holds back each unit of work's events from a level up, and writes them if the unit fails or is slow.</summary>
    /// <param name="level">The lowest level to hold.</param>
    /// <param name="capacity">The most events of one unit.</param>
    /// <param name="slowAfter">The duration past which a unit counts as slow. By default none does.</param>
    /// <param name="loggers">The loggers to record, with all under them. By default, all.</param>
    public LogBuilder Recorder(
        LogLevel level = LogLevel.Debug, int capacity = 256, TimeSpan? slowAfter = null, params string[] loggers) =>
        Add(Node("recorder") with
        {
            Children =
            [
                Node("level", level.ToString()),
                Node("capacity", FormattableString.Invariant($"{capacity}")),
                .. slowAfter is { } limit ? [Duration("slowAfter", limit)] : (ConfigNode[])[],
                .. loggers.Select(logger => Node("logger", logger)),
            ],
        });

    /// <summary>
    /// Lets each call site write so many events in a period, and then one line that says how many were left out.
    /// </summary>
    public LogBuilder RepeatLimit(int count, TimeSpan per) =>
        Add(Node("repeatLimit") with { Children = [Node("count", FormattableString.Invariant($"{count}")), Duration("per", per)] });

    /// <summary>Masks the values of these names, as <see cref="Redaction.Mask"/> does, while the engine runs.</summary>
    public LogBuilder Redact(params string[] names) => Add(Node("redact", string.Join(',', names)));

    internal static ConfigNode Node(string name, string? text = null) => new(name, new ConfigPlace("LogBuilder")) { Text = text };

    internal List<ConfigNode> ToNodes() => [.. _parts.SelectMany(part => part())];

    private static ConfigNode Duration(string name, TimeSpan duration) =>
        Node(name, FormattableString.Invariant($"{(long)duration.TotalMilliseconds} milliseconds"));

    private LogBuilder Add(ConfigNode node)
    {
        _parts.Add(() => [node]);
        return this;
    }

    private T Add<T>(T appender)
        where T : AppenderBuilder
    {
        _parts.Add(appender.ToNodes);
        return appender;
    }

    private string NewName(string wish)
    {
        wish = wish.Replace("${", "{", StringComparison.Ordinal);
        string name = wish;
        for (int number = 2; !_names.Add(name); number++)
        {
            name = $"{wish}-{number}";
        }

        return name;
    }
}
