using System.Text.RegularExpressions;
using Springwood.Events;
using Springwood.Logging;
using Springwood.Logging.Appenders;
using Springwood.Logging.Engine;
using Springwood.Logging.Layouts;

namespace Springwood.Cli.Check;

/// <summary>Draws the loggers by descent, with their levels and appenders, and a line as each appender would write it.</summary>
internal sealed partial class PipelineTree(Router router)
{
    private readonly HashSet<AppenderRunner> _shown = [];

    private readonly ILookup<LoggerSpec, LoggerSpec> _children = router.Pipeline.Loggers.Values
        .Where(logger => logger.Name.Length > 0)
        .OrderBy(logger => logger.Name, StringComparer.Ordinal)
        .ToLookup(logger => router.Pipeline.Ancestry(logger.Name).ElementAt(1));

    public List<string> Lines() =>
    [
        .. router.Pipeline.TurboFilters.Select(filter => $"turbo filter: {filter.Description}"),
        .. Draw(router.Pipeline.Loggers[""]),
    ];

    private static List<string> Branch(IEnumerable<string> head, List<List<string>> parts) =>
    [
        .. head,
        .. parts.SelectMany((part, index) => part.Select((line, number) =>
            (index < parts.Count - 1 ? number == 0 ? "├─ " : "│  " : number == 0 ? "└─ " : "   ") + line)),
    ];

    private static IEnumerable<string> Sample(LogEncoder encoder, string loggerName)
    {
        var output = new LogBuffer();
        try
        {
            var context = LogContext.Empty.With("requestId", "7f3a9c");
            (encoder is CharsetEncoder recoding ? recoding.Inner : encoder).Encode(
                new LogEvent(DateTimeOffset.UtcNow, LogLevel.Information, loggerName, "A sample message", context), output);
        }
        catch (Exception exception)
        {
            return [$"(no sample: the encoder threw {exception.GetType().Name}: {exception.Message})"];
        }

        return Colors().Replace(output.ToString(), "").TrimEnd('\r', '\n').Split('\n').Select(line => line.TrimEnd('\r'));
    }

    [GeneratedRegex(@"\e\[[\d;]*m")]
    private static partial Regex Colors();

    private List<string> Draw(LoggerSpec logger)
    {
        bool isRoot = logger.Name.Length == 0;
        string head = $"{(isRoot ? "ROOT" : logger.Name)}  {LevelNames.Of(router.For(logger.Name).Level)}"
            + (logger.Level is null && !isRoot ? " (inherited)" : "") + (logger.IsAdditive || isRoot ? "" : ", not additive");
        var appenders = logger.Appenders.Select(appender => Draw(appender, isRoot ? "Shelter.DogService" : logger.Name));
        return Branch([head], [.. appenders, .. _children[logger].Select(Draw)]);
    }

    private List<string> Draw(AppenderRunner appender, string loggerName)
    {
        if (!_shown.Add(appender))
        {
            return [$"→ {appender.Name}, as above"];
        }

        string[] details =
        [
            .. appender.Filters.Select(filter => $"filter: {filter.Description}"),
            .. appender.Facts.Encoder is { } encoder ? Sample(encoder, loggerName) : [],
        ];
        return Branch(
            [$"→ {appender.Name}: {appender.Facts.Description}",
                .. details.Select(line => (appender.Children.Length > 0 ? "│   " : "    ") + line)],
            [.. appender.Children.Select(child => Draw(child, loggerName))]);
    }
}
