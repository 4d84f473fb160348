using Springwood.Context;
using Springwood.Logging.Diagnosis;
using Springwood.Routing;

namespace Springwood.Logging.Engine;

/// <summary>A logger's level, appenders and rules, worked out once so that an event walks no hierarchy.</summary>
internal sealed class Route
{
    private readonly AppenderRunner[] _appenders;
    private readonly Func<string, LogLevel, bool>? _hostFilter;
    private readonly LogTarget[] _targets;
    private readonly Recorder? _recorder;
    private readonly EventTail? _tail;
    private readonly bool _hasRules;

    public Route(
        Pipeline pipeline,
        LogLevel level,
        AppenderRunner[] appenders,
        Func<string, LogLevel, bool>? hostFilter,
        LogTarget[] targets,
        bool records,
        EventTail? tail)
    {
        Pipeline = pipeline;
        Level = level;
        _appenders = appenders;
        _hostFilter = hostFilter;
        _tail = tail;

        // A logger that is off stays off.
        _targets = Array.FindAll(targets, target => target.Level < level && level != LogLevel.None);
        _recorder = records && pipeline.Diagnosis.Recorder!.Level < level && level != LogLevel.None
            ? pipeline.Diagnosis.Recorder
            : null;
        Floor = pipeline.TurboFilters.Length > 0 ? LogLevel.Trace : _recorder?.Level ?? level;
        foreach (var target in _targets)
        {
            Floor = target.Level < Floor ? target.Level : Floor;
        }

        IsPlain = Floor == level && pipeline.TurboFilters.Length == 0 && hostFilter is null;
        _hasRules = !IsPlain || tail is not null || pipeline.Diagnosis is not { Recorder: null, RepeatLimit: null };
    }

    public Pipeline Pipeline { get; }

    public LogLevel Level { get; }

    /// <summary>The lowest level that could be written or recorded. A turbo filter may accept any.</summary>
    public LogLevel Floor { get; }

    /// <summary>Whether <see cref="Floor"/> alone decides.</summary>
    public bool IsPlain { get; }

    public bool MayTake(LogLevel eventLevel, string loggerName)
    {
        if (eventLevel >= Level)
        {
            return _hostFilter?.Invoke(loggerName, eventLevel) != false;
        }

        if ((_recorder is not null && eventLevel >= _recorder.Level && Flow.Top?.Unit?.Live is not null)
            || (_targets.Length > 0 && Flow.Context is var context && context.MissedBy != _targets
                && IsTargeted(eventLevel, context)))
        {
            return true;
        }

        foreach (var filter in Pipeline.TurboFilters)
        {
            if (filter.MayAccept(eventLevel, loggerName))
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="logEvent">The event.</param>
    /// <param name="logger">Its logger, which a recorded event comes back through; null after the engine has closed.</param>
    public void Deliver(LogEvent logEvent, EngineLogger? logger)
    {
        logEvent.EscapesText = Pipeline.EscapesText;
        if (!_hasRules || Admit(logEvent, logger))
        {
            foreach (var appender in _appenders)
            {
                appender.Submit(logEvent);
            }
        }
    }

    private bool Admit(LogEvent logEvent, EngineLogger? logger)
    {
        if (!logEvent.IsWanted && logger is not null)
        {
            if (!PassesLevel(logEvent, logger))
            {
                return false;
            }

            bool isLeftOut = Pipeline.Diagnosis.RepeatLimit?.Admits(logger, logEvent) == false;
            if (logEvent.Level >= LogLevel.Error && Pipeline.Diagnosis.Recorder is not null
                && (logEvent.Exception is null || !ExpectedExceptions.Include(logEvent.Exception)))
            {
                // The context is that of the throw, if there was one, so this need not be the unit of the call.
                Action<MdcUnit?> tell = isLeftOut ? Recorder.Mute : Recorder.Recall;
                tell(logEvent.Context.Frame?.Unit);
                tell(Flow.Top?.Unit);
            }

            if (isLeftOut)
            {
                return false;
            }
        }

        // The tail has had each wait since it ended.
        if (_tail is not null && !(logEvent.IsWanted && logEvent.LoggerName == Diagnostics.Wait.LoggerName))
        {
            _tail.Add(logEvent);
        }

        return true;
    }

    /// <summary>Whether the event is to be written now. If not, it may go to the recorder.</summary>
    private bool PassesLevel(LogEvent logEvent, EngineLogger logger)
    {
        var reply = Pipeline.TurboFilters.Length == 0 ? FilterReply.Neutral : AskTurboFilters(logEvent);
        if (reply != FilterReply.Neutral)
        {
            return reply == FilterReply.Accept;
        }

        if (logEvent.Level >= Level || CountTargets(logEvent))
        {
            return true;
        }

        if (logEvent.Level >= _recorder?.Level && (logEvent.Context.Frame?.Unit?.Live ?? Flow.Top?.Unit?.Live) is { } unit)
        {
            _recorder.Record(unit, logger, logEvent);
        }

        return false;
    }

    /// <summary>Counts an event for each target that lets it through, and tells whether any does.</summary>
    private bool CountTargets(LogEvent logEvent)
    {
        bool isTargeted = false;
        foreach (var target in _targets)
        {
            if (logEvent.Level >= target.Level && target.Matches(logEvent.Context, logEvent.Activity))
            {
                target.Use.CountMatch();
                isTargeted = true;
            }
        }

        return isTargeted;
    }

    private bool IsTargeted(LogLevel eventLevel, LogContext context)
    {
        bool missesForGood = true;
        foreach (var target in _targets)
        {
            bool matches = target.Matches(context, null);
            if (matches && eventLevel >= target.Level)
            {
                return true;
            }

            missesForGood &= !matches && !target.ReadsActivity;
        }

        context.MissedBy = missesForGood ? _targets : null;
        return false;
    }

    private FilterReply AskTurboFilters(LogEvent logEvent)
    {
        try
        {
            return LogFilter.Decide(Pipeline.TurboFilters, logEvent);
        }
        catch (Exception exception)
        {
            StatusChannel.Process.ReportFault("A turbo filter threw, and counts as neutral.", exception);
            return FilterReply.Neutral;
        }
    }
}
