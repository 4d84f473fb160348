using Springwood.Events;
using Springwood.Logging.Diagnosis;
using Springwood.Routing;

namespace Springwood.Logging.Engine;

/// <summary>The loggers of one engine and the pipeline that they write to, which it can change under load.</summary>
internal sealed class RunningEngine : LogDestination
{
    private const int MostEarlyEvents = 10_000;

    private readonly Lock _routing = new();
    private readonly List<EngineLogger> _loggers = [];
    private readonly HoldingQueue _early = new(MostEarlyEvents);
    private readonly AppenderContext _context;
    private readonly AppenderSupervisor _appenders;
    private readonly WaitKeeper _waits;
    private readonly TimeProvider? _customTime;
    private volatile Router _router;
    private Pipeline? _started;
    private ITimer? _sweeper;
    private volatile bool _isOpen;
    private volatile bool _isClosed;
    private long _droppedEarly;

    /// <summary>Takes its levels from the pipeline at once. Events wait until <see cref="Run"/>.</summary>
    public RunningEngine(Router router, StatusChannel status, TimeProvider time)
    {
        _router = router;
        _context = new AppenderContext(status, time);
        _appenders = new AppenderSupervisor(_context);
        _waits = new WaitKeeper(this);
        _customTime = time == TimeProvider.System ? null : time;
        _early.Begin();
    }

    /// <summary>Whether events go straight to their routes.</summary>
    public bool IsOpen => _isOpen;

    public override IWaitSink WaitSink => _waits;

    public bool HasStarted => _started is not null;

    public StatusChannel Status => _context.Status;

    public Pipeline Pipeline => _router.Pipeline;

    public long UtcTicks => _customTime?.GetUtcNow().UtcTicks ?? DateTime.UtcNow.Ticks;

    /// <summary>Makes a new pipeline of the last configuration, for a fatal event after the engine has closed.</summary>
    public Func<Router?>? Rebuild { get; init; }

    public IReadOnlyList<AppenderStatistics> Statistics =>
        [.. Pipeline.Appenders.Select(appender => _context.CountersOf(appender.Name).Read(appender.Name, appender.Fault))];

    public LogTarget[] Targets => _router.Targets;

    /// <summary>Every logger that exists or has a level set, and those above them, by name and with the root first.</summary>
    public List<LoggerLevel> DescribeLoggers()
    {
        Router router;
        string[] names;
        lock (_routing)
        {
            router = _router;
            names = [.. _loggers.Select(logger => logger.Name)];
        }

        return [.. names.Concat(router.ConfiguredNames).Select(LoggerNames.Normalize)
            .SelectMany(name => name.Index().Where(c => c.Item == '.').Select(dot => name[..dot.Index]).Append(name))
            .Distinct().Order(StringComparer.Ordinal).Select(router.Describe)];
    }

    /// <summary>The level of each logger in use that a pattern covers.</summary>
    public List<LogLevel> LevelsUnder(string? pattern)
    {
        EngineLogger[] loggers;
        lock (_routing)
        {
            loggers = [.. _loggers];
        }

        return [.. loggers.Where(logger => LoggerNames.Covers(pattern, logger.Name)).Select(logger => logger.Route.Level)];
    }

    public Route RouteOf(string name) => _router.For(name);

    public LoggerLevel Describe(string name) => _router.Describe(name);

    /// <summary>Takes an event that comes before the appenders have started, or after they have stopped.</summary>
    public bool TryDivert(LogEvent logEvent)
    {
        var holding = _early.TryHold(logEvent, patience: TimeSpan.FromSeconds(1));
        if (holding == Holding.Dropped)
        {
            Interlocked.Increment(ref _droppedEarly);
        }

        if (holding == Holding.Passed && _isClosed)
        {
            WriteToStandardError(logEvent);
            return true;
        }

        return holding != Holding.Passed;
    }

    /// <summary>
    /// Puts a router in force at once, and has the appenders follow. One caller at a time, who afterwards and under no lock runs
    /// what this returns: that waits a little for them.
    /// </summary>
    public Action Run(Router router)
    {
        var old = _started;
        var next = router.Pipeline;
        if (next == old || next.WaitsForServices)
        {
            UseRoutes(router);
            return static () => { };
        }

        next.Diagnosis = next.Diagnosis.Keeping(old?.Diagnosis);
        var changeover = _appenders.Prepare(next);
        _started = next;
        UseRoutes(router);
        SweepRepeats(old?.Diagnosis.RepeatLimit, next.Diagnosis.RepeatLimit);
        if (old is null)
        {
            _appenders.StartHere(changeover);
            ReleaseEarlyEvents(Deliver, whenEmpty: () => _isOpen = !_isClosed);
            return static () => { };
        }

        var threads = _appenders.StartAside(changeover);
        return () =>
        {
            if (old.Diagnosis.RepeatLimit != next.Diagnosis.RepeatLimit)
            {
                old.Diagnosis.RepeatLimit?.Sweep(all: true);
            }

            AppenderSupervisor.AwaitBriefly(threads);
        };
    }

    public void Close()
    {
        _waits.Close();
        _sweeper?.Dispose();
        _started?.Diagnosis.RepeatLimit?.Sweep(all: true);
        Shut();
        _appenders.StopAll();
        _context.Housekeeper.AwaitIdle();
    }

    public override void Flush()
    {
        if (!_isClosed)
        {
            _appenders.FlushAll(isEnding: ProcessEnd.IsNear || _context.Stopping.HasHostStopped);
        }
    }

    /// <summary>Flushes with the deadlines of a shutdown.</summary>
    public void FlushForStop()
    {
        _context.Stopping.HasHostStopped = true;
        Flush();
        _context.Stopping.HasHostStopped = false;
    }

    public override void FlushForExit()
    {
        Pipeline.Diagnosis.RepeatLimit?.Sweep(all: true);
        Flush();
        if (_started is null)
        {
            Shut();
        }

        _context.Housekeeper.AwaitIdle();
    }

    public override bool TryWriteAfterClose(LogEvent logEvent)
    {
        if (Rebuild?.Invoke() is not { } router || router.For(logEvent.LoggerName) is var route && logEvent.Level < route.Level)
        {
            return false;
        }

        var appenders = new AppenderSupervisor(_context);
        var changeover = appenders.Prepare(router.Pipeline);
        appenders.StartHere(changeover);
        route.Deliver(logEvent, null);
        appenders.StopAll();
        return true;
    }

    protected override EventLogger NewLogger(string name)
    {
        lock (_routing)
        {
            _loggers.Add(new EngineLogger(name, this, _router.For(name)));
            return _loggers[^1];
        }
    }

    private static void WriteToStandardError(LogEvent logEvent) => StandardError.WriteLine(HeldEvents.Describe(logEvent));

    private void UseRoutes(Router router)
    {
        lock (_routing)
        {
            var old = _router.Pipeline;
            _router = router;
            if (old != router.Pipeline)
            {
                old.Supersede();
            }

            foreach (var logger in _loggers)
            {
                logger.Route = router.For(logger.Name);
            }
        }

        _waits.Follow(router);
        Destinations.Changed();
    }

    private void SweepRepeats(RepeatLimit? old, RepeatLimit? next)
    {
        if (next != old)
        {
            _sweeper?.Dispose();
            _sweeper = next is null ? null : _context.Every(next.Period, () => next.Sweep(all: false));
        }
    }

    private void Deliver(LogEvent early)
    {
        var logger = (EngineLogger)GetLogger(early.LoggerName);
        logger.Route.Deliver(early, logger);
    }

    /// <summary>From now on, and for what has waited, there is only standard error.</summary>
    private void Shut()
    {
        _isClosed = true;
        _isOpen = false;
        ReleaseEarlyEvents(WriteToStandardError);
    }

    private void ReleaseEarlyEvents(Action<LogEvent> deliver, Action? whenEmpty = null)
    {
        using var replay = Replay.Begin();
        _early.Drain(deliver, whenEmpty);
        if (Interlocked.Exchange(ref _droppedEarly, 0) is > 0 and long dropped)
        {
            Status.Report(new(
                StatusLevel.Error,
                $"{dropped} events were dropped: over {MostEarlyEvents}, or {HoldingQueue.MostBytes >> 20}MB, waited for the "
                + "appenders to start."));
        }
    }
}
