using System.Collections.Concurrent;
using Springwood.Context;
using Springwood.Values;

namespace Springwood.Routing;

/// <summary>Somewhere that static loggers can write to: a host, an engine, a test's capture.</summary>
internal abstract class LogDestination : IUnitFeature
{
    private readonly ConcurrentDictionary<string, EventLogger> _loggers = new(StringComparer.Ordinal);

    /// <summary>Whether it is among the <see cref="Destinations"/>.</summary>
    public bool IsLive { get; set; }

    /// <summary>The root services, if this is a host.</summary>
    public IServiceProvider? Services { get; init; }

    /// <summary>The exceptions that its host has declared expected.</summary>
    public ExpectedException[] Expected { get; init; } = [];

    public HostSecrets Secrets { get; } = new();

    /// <summary>The loggers made so far.</summary>
    public IEnumerable<EventLogger> Loggers => _loggers.Select(pair => pair.Value);

    /// <summary>Where the waits of its units go, if anywhere.</summary>
    public virtual IWaitSink? WaitSink => null;

    bool IUnitFeature.IsInherited => true;

    public EventLogger GetLogger(string name) => _loggers.GetOrAdd(name, static (n, self) => self.MakeLogger(n), this);

    /// <summary>Writes out whatever is buffered or queued.</summary>
    public virtual void Flush()
    {
    }

    /// <summary>The process is exiting: writes out all, and from now on holds nothing back.</summary>
    public virtual void FlushForExit() => Flush();

    /// <summary>Writes a fatal event after this destination was closed, if it can.</summary>
    public virtual bool TryWriteAfterClose(LogEvent logEvent) => false;

    protected abstract EventLogger NewLogger(string name);

    private EventLogger MakeLogger(string name)
    {
        // A logger that another destination has lent keeps that one's rules.
        var logger = NewLogger(name);
        logger.Secrets ??= Secrets;
        return logger;
    }
}

internal static class UnitHostFeature
{
    extension(MdcUnit unit)
    {
        /// <summary>Where static loggers write in this unit.</summary>
        public LogDestination? Host => unit.Features.Get<LogDestination>();
    }

    /// <summary>Gives a new unit a host. With none, it keeps that of the unit around it.</summary>
    public static MdcUnit WritingTo(this MdcUnit unit, LogDestination? host)
    {
        if (host is not null)
        {
            unit.Features.Set(host);
        }

        return unit;
    }
}
