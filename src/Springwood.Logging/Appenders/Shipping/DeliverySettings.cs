namespace Springwood.Logging.Shipping;

/// <summary>The settings that all appenders to other systems share.</summary>
internal sealed record DeliverySettings
{
    private const long Kilobyte = 1024;
    private const long Megabyte = 1024 * Kilobyte;
    private const long Gigabyte = 1024 * Megabyte;

    private static readonly TimeSpan ShortestRetryDelay = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan UsualGraceWhenDown = TimeSpan.FromSeconds(2);

    public static TimeSpan Forever => TimeSpan.MaxValue;

    /// <summary>The longest time that sockets and timers take.</summary>
    public static TimeSpan LongestTime => TimeSpan.FromMilliseconds(int.MaxValue);

    public int BatchSize { get; private init; }

    public TimeSpan BatchDelay { get; private init; }

    public int QueueSize { get; private init; }

    public long QueueBytes { get; private init; }

    /// <summary>How long a log call waits for room.</summary>
    public TimeSpan AppendTimeout { get; private init; }

    public TimeSpan MaxRetryDelay { get; private init; }

    public TimeSpan SendTimeout { get; private init; }

    public TimeSpan GracePeriod { get; private init; }

    /// <summary>How much of the grace period is spent on a server that keeps failing.</summary>
    public TimeSpan GraceWhenDown { get; private init; }

    public string? SpoolFolder { get; private init; }

    public long SpoolBytes { get; private init; }

    /// <summary>How long sent events are kept for a server that acknowledges nothing.</summary>
    public TimeSpan ResendWindow { get; private init; }

    /// <summary>The values that no message may show.</summary>
    public required Credentials Credentials { get; init; }

    public static DeliverySettings Read(PluginSettings settings, bool isStream = false)
    {
        var (folder, spoolBytes) = ReadSpool(settings);
        var grace = Time(settings, "shutdownGracePeriod", TimeSpan.FromSeconds(10));
        var sendTimeout = TimeSpan.FromSeconds(30);
        var retryDelay = TimeSpan.FromSeconds(5);
        var resendWindow = TimeSpan.Zero;
        if (isStream)
        {
            sendTimeout = Time(settings, "writeTimeout", sendTimeout);
            retryDelay = Time(settings, "reconnectionDelay", retryDelay);
            resendWindow = Time(settings, "resendWindow", TimeSpan.FromSeconds(folder is null ? 0 : 5));
        }

        sendTimeout = Time(settings, "sendTimeout", sendTimeout);
        retryDelay = Time(settings, "maxRetryDelay", retryDelay);
        var graceWhenDown = settings.Has("shutdownGracePeriod") ? grace : UsualGraceWhenDown;

        // The compiler supplies caller data at no cost, so it is always there.
        settings.Flag("includeCallerData", true);
        return new DeliverySettings
        {
            BatchSize = settings.Number("batchSize", 1000, 1, 100_000),
            BatchDelay = Time(settings, "batchDelay", TimeSpan.FromMilliseconds(100)),
            QueueSize = settings.Number("queueSize", settings.Number("ringBufferSize", int.MaxValue, 1), 1),
            QueueBytes = settings.Size("maxQueueBytes", 64 * Megabyte, Kilobyte, 16 * Gigabyte),
            AppendTimeout = ReadAppendTimeout(settings),
            MaxRetryDelay = retryDelay < ShortestRetryDelay ? ShortestRetryDelay : retryDelay,
            SendTimeout = sendTimeout == TimeSpan.Zero ? LongestTime : sendTimeout,
            GracePeriod = grace,
            GraceWhenDown = folder is null ? graceWhenDown : TimeSpan.Zero,
            SpoolFolder = folder,
            SpoolBytes = spoolBytes,
            ResendWindow = resendWindow,
            Credentials = settings.Credentials,
        };
    }

    /// <summary>A time in whole milliseconds, from zero to <see cref="LongestTime"/>.</summary>
    public static TimeSpan Time(PluginSettings settings, string name, TimeSpan usual) =>
        TimeSpan.FromMilliseconds((long)Math.Clamp(settings.Duration(name, usual).TotalMilliseconds, 0, int.MaxValue));

    private static TimeSpan ReadAppendTimeout(PluginSettings settings)
    {
        var usual = settings.Flag("neverBlock", true) ? TimeSpan.Zero : Forever;

        // Logstash's appender takes a negative time for no limit.
        return settings.Text("appendTimeout")?.Trim() switch
        {
            null => usual,
            ['-', >= '1' and <= '9', ..] => Forever,
            _ => Time(settings, "appendTimeout", TimeSpan.Zero),
        };
    }

    private static (string? Folder, long Bytes) ReadSpool(PluginSettings settings)
    {
        long bytes = settings.Size("maxSpoolSize", Gigabyte, 16 * Kilobyte, 1024 * Gigabyte);
        if (settings.Text("spool") is { Length: > 0 } folder)
        {
            return (Path.GetFullPath(folder), bytes);
        }

        if (settings.Has("maxSpoolSize"))
        {
            settings.Warn("maxSpoolSize", $"{settings.Title} has a \"maxSpoolSize\" but no spool. Name its folder in \"spool\".");
        }

        return (null, 0);
    }
}
