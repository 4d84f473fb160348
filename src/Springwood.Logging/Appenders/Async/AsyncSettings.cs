namespace Springwood.Logging.Appenders;

/// <summary>The settings of a queue in front of other appenders.</summary>
internal sealed record AsyncSettings(AppenderRunner[] Targets, int Capacity)
{
    private const int LargestQueue = 16 * 1024 * 1024;
    private const long UsualBytes = 64 * 1024 * 1024;
    private const long UsualBytesPerEvent = 2 * 1024;
    private const long LeastBytes = 64 * 1024;

    /// <summary>The settings by which logstash-logback-encoder tunes its queue.</summary>
    public static IReadOnlyList<string> DisruptorOnly { get; } =
        ["waitStrategyType", "producerType", "appendRetryFrequency", "droppedWarnFrequency", "daemon", "threadNameFormat"];

    public int CapacityBelowWarn { get; private init; } = Capacity;

    /// <summary>Whether events below WARN are dropped when the queue is nearly full.</summary>
    public bool Discards { get; private init; }

    public bool NeverBlocks { get; private init; }

    public TimeSpan? MaxFlushTime { get; private init; }

    public long MostBytes { get; private init; }

    public string Description => $"asynchronous, queue of {Capacity}, " + this switch
    {
        { NeverBlocks: true } => "drops when full",
        { Discards: true } => "drops below WARN when nearly full",
        _ => "waits when full",
    };

    /// <summary>Those of logback's <c>AsyncAppender</c>.</summary>
    public static AsyncSettings Read(PluginSettings settings)
    {
        var common = ReadCommon(settings, "queueSize", 256);
        int threshold = settings.Number("discardingThreshold", -1, -1);
        if (threshold < 0)
        {
            threshold = common.Capacity / 5;
        }

        if (threshold > common.Capacity)
        {
            settings.Warn("discardingThreshold", $"the \"discardingThreshold\" of {settings.Title} is above its "
                + "\"queueSize\", so every event below WARN is dropped. Lower it, or turn it off with 0.");
        }

        return common with
        {
            CapacityBelowWarn = threshold == 0 ? common.Capacity : Math.Max(0, common.Capacity - threshold + 1),
            Discards = threshold > 0,
            NeverBlocks = settings.Flag("neverBlock", false),
            MaxFlushTime = settings.Duration("maxFlushTime", TimeSpan.MinValue) is { Ticks: >= 0 } time ? time : null,
        };
    }

    /// <summary>Those of logstash-logback-encoder's queue, which drops what does not fit unless it is told to wait.</summary>
    public static AsyncSettings ReadDisruptor(PluginSettings settings)
    {
        foreach (string name in DisruptorOnly.Concat(["waitStrategy", "addDefaultStatusListener"]))
        {
            settings.Ignore(name, "the queue is no Disruptor");
        }

        return ReadCommon(settings, "ringBufferSize", 8192) with
        {
            NeverBlocks = settings.Text("appendTimeout") is not ['-', ..]
                && settings.Duration("appendTimeout", TimeSpan.Zero) == TimeSpan.Zero,
            MaxFlushTime = settings.Duration("shutdownGracePeriod", TimeSpan.Zero) is { Ticks: > 0 } grace ? grace : null,
        };
    }

    private static AsyncSettings ReadCommon(PluginSettings settings, string capacityName, int usualCapacity)
    {
        var targets = AppenderSet.ReferredBy(settings);
        if (!settings.Has("appender-ref"))
        {
            settings.Warn(null, $"{settings.Title} writes to no appender, so it drops every event. Add an <appender-ref>.");
        }

        // The compiler supplies caller data at no cost, so it is always there.
        settings.Flag("includeCallerData", true);
        int capacity = settings.Number(capacityName, usualCapacity, 1, LargestQueue);
        long usualBytes = Math.Max(UsualBytes, capacity * UsualBytesPerEvent);
        return new AsyncSettings(targets, capacity)
        {
            MostBytes = settings.Size("maxQueueBytes", usualBytes, LeastBytes, LargestQueue * UsualBytesPerEvent),
        };
    }
}
