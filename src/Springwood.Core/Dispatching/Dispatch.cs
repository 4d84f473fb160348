using System.Diagnostics;
using System.Runtime.CompilerServices;
using Springwood.Context;
using Springwood.Events;
using Springwood.Values;

namespace Springwood.Routing;

/// <summary>The way of every enabled call: rent an event, add the context, hand it to its logger, and take it back.</summary>
internal static class Dispatch
{
    /// <summary>An appender may log, and so may a ToString; this deep, they are logging about their own logging.</summary>
    private const int MaxNestedCalls = 4;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static LogEvent Open(ILogger logger, LogLevel level)
    {
        var thread = LoggingThread.Current;
        var target = (logger as EventLogger ?? thread.Adapt(logger)).Resolve();
        var logEvent = thread.Rent();
        logEvent.Target = target;
        logEvent.LoggerName = target.Name;
        logEvent.Level = level;
        return logEvent;
    }

    /// <summary>The logger of an open event. Only <see cref="Open"/> sets it, so the cast needs no check.</summary>
    public static EventLogger LoggerOf(LogEvent logEvent) => Unsafe.As<EventLogger>(logEvent.Target!);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Text(
        ILogger logger, LogLevel level, EventId eventId, Exception? exception, string? text,
        string member, string file, int line, string? errorId = null)
    {
        if (logger is not null && logger.IsEnabled(level))
        {
            var logEvent = Open(logger, level);
            logEvent.SetText(text);
            logEvent.SetCaller(member, file, line);
            Submit(logEvent, eventId, exception, errorId);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Submit(LogEvent logEvent, TemplateNode node, EventId eventId, Exception? exception, string? errorId)
    {
        logEvent.Interpolated = node.Template;
        Submit(logEvent, eventId, exception, errorId);
    }

    public static void Submit(LogEvent logEvent, EventId eventId, Exception? exception, string? errorId)
    {
        // A hole may have awaited, so this need not be the thread that opened the event.
        var thread = LoggingThread.Current;
        var target = LoggerOf(logEvent);
        try
        {
            if (++thread.Calls > MaxNestedCalls)
            {
                ReportTooDeep(target);
            }
            else
            {
                logEvent.EventId = eventId;
                logEvent.Exception = exception;
                Write(logEvent, target, thread, errorId);
            }
        }
        catch (Exception failure)
        {
            StatusChannel.Process.ReportFault($"An event of \"{target.Name}\" could not be logged.", failure);
        }
        finally
        {
            thread.EndCall(logEvent);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(LogEvent logEvent, EventLogger target, LoggingThread thread, string? errorId)
    {
        logEvent.ThreadName = thread.Name;
        logEvent.Activity = Activity.Current;
        if (logEvent.Exception is null && errorId is null)
        {
            logEvent.Context = Flow.Context;
        }
        else if (ReviewFailure(logEvent, target))
        {
            logEvent.Context = ContextOfFailure(logEvent, errorId);
        }
        else
        {
            return;
        }

        var rules = SecretRules.Lasting is null ? null : target.Rules;
        if (rules is not null || logEvent.State is not null)
        {
            logEvent.Redact(rules);

            // A gate is for a framework's calls, which all have a state.
            if (target.EventGate is { } gate && !gate.Admits(target, logEvent))
            {
                return;
            }
        }

        target.Write(logEvent, thread);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void ReportTooDeep(EventLogger target) => StatusChannel.Process.ReportFault(
        $"An event of \"{target.Name}\" was dropped: writing it logs again, more than {MaxNestedCalls} times over.");

    /// <summary>Has the unit's review set the level of a failure, and returns whether that level is still enabled.</summary>
    private static bool ReviewFailure(LogEvent logEvent, EventLogger target)
    {
        if (logEvent.Exception is not { } exception)
        {
            return true;
        }

        var asked = logEvent.Level;
        if (asked > LogLevel.Debug && Echoes.Contains(exception))
        {
            logEvent.Level = LogLevel.Debug;
        }
        else if (Flow.Top?.Unit?.Live?.Root is { } unit && unit.Features.Get<IFailureReview>() is { } review)
        {
            logEvent.Level = review.Review(unit, target.Name, asked, exception);
        }

        return logEvent.Level == asked || target.IsEnabled(logEvent.Level);
    }

    private static LogContext ContextOfFailure(LogEvent logEvent, string? errorId)
    {
        var context = logEvent.Exception is { } exception ? ExceptionContext.ForEvent(exception, Flow.Context) : Flow.Context;
        return context.With(ErrorIds.Key, errorId);
    }
}
