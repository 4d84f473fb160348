using System.Collections.Concurrent;

namespace Springwood.Logging.Appenders;

/// <summary>What the appenders of one engine share, across its reloads.</summary>
internal sealed class AppenderContext(StatusChannel status, TimeProvider time)
{
    private static readonly TimeSpan LongestReport = TimeSpan.FromMilliseconds(500);

    private readonly ConcurrentDictionary<string, AppenderCounters> _counters = new();
    private readonly ConcurrentDictionary<string, bool> _opened = new();
    private Deadline _shutdown;
    private volatile bool _isShuttingDown;

    public static StringComparer PathComparer =>
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    public StatusChannel Status { get; } = status;

    public TimeProvider Time { get; } = time;

    public Housekeeper Housekeeper { get; } = new(status);

    public StopClock Stopping { get; } = new();

    /// <summary>Whether the shutdown has waited long enough for events that are held for a slow appender.</summary>
    public bool IsTimeUp => _isShuttingDown && _shutdown.HasPassed;

    /// <summary>The appenders of the present pipeline.</summary>
    public IReadOnlyList<AppenderRunner> Running { get; set; } = [];

    /// <summary>The paths of the appenders that sifting has made, compared as the platform's usual file system does.</summary>
    public ConcurrentDictionary<string, bool> SiftedPaths { get; } = new(PathComparer);

    public void BeginShutdown(TimeSpan limit)
    {
        _shutdown = RealTime.After(limit);
        _isShuttingDown = true;
    }

    public AppenderCounters CountersOf(string name) => _counters.GetOrAdd(name, static _ => new AppenderCounters());

    /// <summary>
    /// True once for each path, so that <c>append="false"</c> empties a file at start-up and not at each reload.
    /// </summary>
    public bool IsFirstOpening(string path) => _opened.TryAdd(path, true);

    /// <summary>Reports a stall from a thread of its own, since standard error may be the very pipe that has stalled.</summary>
    public void ReportAside(string text, StatusLevel level = StatusLevel.Error) =>
        Background.Run("status", () => Status.ReportFault(text, null, level)).Join(LongestReport);

    public ITimer Every(TimeSpan period, Action action) => Background.Timer(Time, period, period, action);
}
