using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Springwood.Routing;

/// <summary>A logger that belongs to no host, and picks its destination on each call.</summary>
internal sealed class StaticLogger(string name) : EventLogger(name)
{
    private static readonly ConcurrentDictionary<string, StaticLogger> All = new(StringComparer.Ordinal);
    private static readonly Lock Gate = new();
    private static int s_version;

    // The lowest level that any destination takes, so that a disabled call reads one field and no async-local.
    private volatile LogLevel _floor;

    // Set while the process has one destination, which leaves nothing to pick.
    private volatile EventLogger? _only;
    private volatile bool _isCurrent;

    public static StaticLogger Named(string name) => All.GetOrAdd(name, static n => new StaticLogger(n));

    public static void ForgetAll()
    {
        lock (Gate)
        {
            s_version++;
            foreach (var (_, logger) in All)
            {
                logger._floor = LogLevel.Trace;
                logger._only = null;
                logger._isCurrent = false;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool IsEnabled(LogLevel logLevel) => logLevel >= _floor && Resolve().IsEnabled(logLevel);

    public override EventLogger Resolve() => _only ?? Pick();

    public override void Write(LogEvent logEvent, LoggingThread thread) => Resolve().Write(logEvent, thread);

    public override IDisposable? BeginScope<TState>(TState state) => Resolve().BeginScope(state);

    private EventLogger Pick()
    {
        try
        {
            if (!_isCurrent)
            {
                Learn();
            }

            return Destinations.Current.GetLogger(Name);
        }
        catch (Exception exception)
        {
            StatusChannel.Process.ReportFault($"A logger factory failed to make \"{Name}\". Its events are held.", exception);
            return HeldEvents.Instance.GetLogger(Name);
        }
    }

    private void Learn()
    {
        // Making a logger runs other libraries' code, so it happens outside the lock, and counts only if nothing changed
        // meanwhile.
        int version = Volatile.Read(ref s_version);
        EventLogger[] loggers = Destinations.HasCaptures ? [] : Array.ConvertAll(Destinations.Live, live => live.GetLogger(Name));
        var floor = loggers.Length == 0 ? LogLevel.Trace : loggers.Min(logger => logger.Floor);
        lock (Gate)
        {
            if (version == s_version)
            {
                _floor = floor;
                _only = loggers is [var only] ? only : null;
                _isCurrent = true;
            }
        }
    }
}
