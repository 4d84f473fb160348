using Springwood.Logging.Appenders;
using Springwood.Logging.Diagnosis;
using Springwood.Logging.Engine;
using Springwood.Logging.Layouts;
using Springwood.Logging.Shipping;

namespace Springwood.History;

/// <summary>Where a running service can read its events back. A reload changes that, so each search asks anew.</summary>
/// <param name="engine">The service's engine.</param>
/// <param name="tail">What it holds in memory.</param>
/// <param name="own">The sources that the application has registered.</param>
/// <param name="time">The clock by which a silent source is given up.</param>
internal sealed class EngineHistory(LogEngine engine, EventTail tail, IEnumerable<ILogHistory> own, TimeProvider time)
{
    public HistoryReach Open()
    {
        var pipeline = engine.Running.Pipeline;
        var unfiltered = Unfiltered(pipeline.Loggers.GetValueOrDefault("")?.Appenders ?? []).ToHashSet();
        if (pipeline.Loggers.Values.Any(WritesOutOfReach))
        {
            unfiltered.Clear();
        }

        List<HistorySource> lasting =
        [
            .. pipeline.Appenders.Select(appender => SourceOf(appender, unfiltered.Contains(appender))).OfType<HistorySource>(),
            .. own.Select(history => new HistorySource(new TimeLimitedHistory(history, time))),
        ];
        var complete = lasting.FindAll(source => source.Selection is null);
        lasting = lasting.ConvertAll(source => IsCovered(source, complete) ? source with { Selection = null } : source);

        // Memory comes first: it answers at once, and its times are the finest.
        var events = new MemoryHistory(engine, tail.Events, tail.FailedEvents) { LeavesOutCutEvents = complete.Count > 0 };
        var waits = new MemoryHistory(engine, tail.Waits, tail.FailedWaits);
        return new HistoryReach(new([new(events), .. lasting]), new([new(events), new(waits), .. lasting]))
        {
            HasLostSomeOf = complete.Count == 0 ? tail.HasLostSomeOf : static _ => false,
            Advice = AdviceOn(lasting),
        };
    }

    /// <summary>Those of some appenders, and of those that they write to, that no filter keeps an event from.</summary>
    private static IEnumerable<AppenderRunner> Unfiltered(IEnumerable<AppenderRunner> appenders) =>
        appenders.Where(appender => appender.Filters.Length == 0)
            .SelectMany(appender => Unfiltered(appender.Children).Append(appender));

    // A file has only this instance's events, so it does not make up for a table or an index.
    private static bool IsCovered(HistorySource source, List<HistorySource> complete) =>
        complete.Exists(other => source.History is FileHistory || other.History is not FileHistory);

    private static string? AdviceOn(List<HistorySource> lasting)
    {
        if (lasting.Count == 0)
        {
            return "Memory holds only the last events and failures, until a restart. Add a JSON file, or the Database or "
                + "OpenSearch appender, to search further back.";
        }

        return lasting.TrueForAll(source => source.History is FileHistory)
            ? "Other instances and services are not searched. Add the Database or OpenSearch appender, or run "
                + "\"springwood open\" over all their logs."
            : null;
    }

    // A pattern or a user's encoder may write JSON too, which only its file can tell.
    private static bool IsJson(AppenderFacts facts, FileStore files)
    {
        if (facts.Encoder is JsonLineLayout or DecoratedJsonLayout)
        {
            return true;
        }

        try
        {
            return files.List().Where(HasContent).Take(2).Any(BeginsAsJson);
        }
        catch (Exception exception) when (FileProblem.IsOne(exception))
        {
            return false;
        }
    }

    // A device, such as /dev/stdout, has no length.
    private static bool HasContent(string path) => new FileInfo(path) is { Exists: true, Length: > 0 };

    private static bool BeginsAsJson(string path)
    {
        // A FileStream would meet the compressor's lock, and to close it would release a prudent appender's.
        using var file = OpenFile.Open(path);
        using var text = LogText.In(file).FirstOrDefault();
        return text?.ReadHead() is [(byte)'{', ..];
    }

    /// <summary>Whether a logger keeps its events from the root's appenders, and has them where no search looks.</summary>
    private bool WritesOutOfReach(LoggerSpec logger) => !logger.IsAdditive && logger.Appenders.Count > 0
        && Unfiltered(logger.Appenders).All(appender => SourceOf(appender, getsAll: false) is null);

    private HistorySource? SourceOf(AppenderRunner appender, bool getsAll)
    {
        ILogHistory? history = appender.Facts.Store switch
        {
            FileStore files when IsJson(appender.Facts, files) =>
                new FileHistory(() => files.List().Where(HasContent), TimeZones.Default),
            TableStore table => new TimeLimitedHistory(new TableHistory(table), time),
            IndexStore indexes => new TimeLimitedHistory(new IndexHistory(indexes), time),
            _ => null,
        };
        return history is null ? null : new HistorySource(history)
        {
            Files = history is FileHistory ? new OwnFiles(engine.Service, appender.Facts.Encoder) : null,
            Scrub = text => appender.Credentials?.Hide(text) ?? text,
            Caveat = WithWrappers(appender).Select(CaveatOf).FirstOrDefault(caveat => caveat is not null),
            Selection = getsAll
                ? null
                : $"The appender \"{appender.Name}\" has a filter or serves only some loggers, so events may be missing.",
        };
    }

    // What an asynchronous appender drops is missing from the one that it writes to, which knows nothing of that.
    private IEnumerable<AppenderRunner> WithWrappers(AppenderRunner appender) => engine.Running.Pipeline.Appenders
        .Where(outer => outer.Children.Contains(appender)).SelectMany(WithWrappers).Prepend(appender);

    private string? CaveatOf(AppenderRunner appender)
    {
        var counts = engine.Appenders.FirstOrDefault(each => each.Name == appender.Name);
        if (counts?.Fault is not null)
        {
            return $"The appender \"{appender.Name}\" is not writing at present, so the newest events may be missing.";
        }

        return counts?.Dropped > 0 || counts?.Failed > 0
            ? $"The appender \"{appender.Name}\" has lost events since this instance started. Some may be of this work."
            : null;
    }
}
