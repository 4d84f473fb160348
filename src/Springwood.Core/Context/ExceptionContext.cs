using System.Runtime.CompilerServices;
using Springwood.Values;

namespace Springwood.Context;

/// <summary>Remembers the context in which each exception was thrown.</summary>
internal static class ExceptionContext
{
    private const int MaxInnerDepth = 32;

    private static readonly ConditionalWeakTable<Exception, ThrowRecords> Throws = [];

    [ThreadStatic]
    private static bool t_isRecording;

    public static void StartRecording()
    {
        if (!(AppContext.TryGetSwitch("Springwood.DisableExceptionContext", out bool isDisabled) && isDisabled))
        {
            AppDomain.CurrentDomain.FirstChanceException += static (_, e) => Record(e.Exception);
        }
    }

    /// <summary>
    /// The context of an event: that of its exception's throw, over those of its causes, over that of the call.
    /// </summary>
    public static LogContext ForEvent(Exception exception, LogContext atCall)
    {
        var root = atCall.Frame?.Unit?.Root;
        var own = Find(exception, atCall);
        var context = own?.Context ?? LogContext.Empty;
        foreach (var cause in CausesOf(exception))
        {
            context = context.Over(ThrownIn(cause, own?.Context ?? atCall));
        }

        context = ReferenceEquals(context, LogContext.Empty) ? atCall : context.Over(atCall);
        return own?.ErrorId is { } id && (root is null || own.IsIn(root)) ? context.With(ErrorIds.Key, id) : context;
    }

    /// <summary>
    /// The context in which an inner exception was thrown, to print with an event; empty if that was other work.
    /// </summary>
    public static LogContext OfInner(Exception inner, LogContext eventContext) =>
        ThrownIn(inner, eventContext).Under(eventContext.Rules ?? SecretRules.Current);

    /// <summary>The record of the exception in the current work, made now if there is none.</summary>
    public static ThrowRecord RecordOf(Exception exception)
    {
        var context = Flow.Context;
        if (Throws.TryGetValue(exception, out var records))
        {
            return records.GetOrAdd(context);
        }

        var first = new ThrowRecord(context.Frame, context);
        return Throws.TryAdd(exception, new ThrowRecords(first)) ? first : RecordOf(exception);
    }

    /// <summary>The records that the exception's causes have in the current outermost unit.</summary>
    public static IEnumerable<ThrowRecord> RecordsOfCauses(Exception exception)
    {
        var context = Flow.Context;
        var root = context.Frame?.Unit?.Root;
        return CausesOf(exception).Select(cause => Find(cause, context)).OfType<ThrowRecord>()
            .Where(record => root is not null && record.IsIn(root));
    }

    private static LogContext ThrownIn(Exception inner, LogContext eventContext)
    {
        var root = eventContext.Frame?.Unit?.Root;
        var found = Find(inner, eventContext);
        return found is not null && (root is null || found.Root is null || found.IsIn(root)) ? found.Context : LogContext.Empty;
    }

    private static void Record(Exception exception)
    {
        // Whatever is thrown in this handler raises it again.
        if (t_isRecording || Flow.Top is not { } top || exception is OutOfMemoryException or InsufficientExecutionStackException)
        {
            return;
        }

        t_isRecording = true;
        try
        {
            top.Unit?.Live?.HasThrown = true;
            RecordOf(exception);
        }
        catch (Exception)
        {
            // One that left this handler would end the process. The exception only goes without its context.
        }
        finally
        {
            t_isRecording = false;
        }
    }

    // Siblings in an aggregate each have a context of their own, which no single line can carry.
    private static IEnumerable<Exception> CausesOf(Exception exception) =>
        exception.InnerException is null ? [] : Chain(exception);

    private static IEnumerable<Exception> Chain(Exception exception)
    {
        for (int depth = 0; depth < MaxInnerDepth && exception is not AggregateException { InnerExceptions.Count: > 1 }; depth++)
        {
            if (exception.InnerException is not { } cause)
            {
                yield break;
            }

            exception = cause;
            yield return cause;
        }
    }

    private static ThrowRecord? Find(Exception exception, LogContext context) =>
        Throws.TryGetValue(exception, out var records) ? records.Find(context) : null;
}
