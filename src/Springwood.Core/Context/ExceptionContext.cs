using System.Runtime.CompilerServices;

namespace Springwood.Context;

/// <summary>
/// Remembers the context in which each exception was thrown. One exception object can be thrown in many units at once, as that of
/// a cached task is, so it has a record per outermost unit.
/// </summary>
internal static class ExceptionContext
{
    private const int MaxInnerDepth = 32;

    private static readonly ConditionalWeakTable<Exception, List<Throw>> Throws = [];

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
        var own = Find(exception, root);
        var context = own?.Context ?? LogContext.Empty;
        int depth = 0;
        for (var cause = CauseOf(exception); cause is not null && depth++ < MaxInnerDepth; cause = CauseOf(cause))
        {
            context = context.Over(OfInner(cause, own?.Context ?? atCall));
        }

        context = ReferenceEquals(context, LogContext.Empty) ? atCall : context.Over(atCall);
        return own?.ErrorId is { } id && (root is null || own.IsIn(root)) ? context.With(ErrorIds.Key, id) : context;
    }

    /// <summary>The context in which an inner exception was thrown, unless that was in another unit than the event's.</summary>
    public static LogContext OfInner(Exception inner, LogContext eventContext)
    {
        var root = eventContext.Frame?.Unit?.Root;
        var found = Find(inner, root);
        return found is not null && (root is null || found.Root is null || found.IsIn(root)) ? found.Context : LogContext.Empty;
    }

    /// <summary>The record of the exception in the current outermost unit, made now if there is none.</summary>
    public static Throw RecordOf(Exception exception)
    {
        var root = Flow.Top?.Unit?.Live?.Root;
        var throws = Throws.GetOrAdd(exception, static _ => []);
        var context = Flow.Context;
        lock (throws)
        {
            // Outside any unit this is the exception on its way out of one, so its record stays.
            if (Pick(throws, root, orLatest: root is null) is { } found)
            {
                return found;
            }

            throws.RemoveAll(static earlier => earlier.Root?.HasEnded == true);
            throws.Add(new Throw(root, context));
            return throws[^1];
        }
    }

    private static void Record(Exception exception)
    {
        // Whatever is thrown in this handler would raise it again.
        if (Flow.Top is { } top && exception is not (OutOfMemoryException or InsufficientExecutionStackException))
        {
            if (top.Unit?.Live is { } unit)
            {
                unit.HasThrown = true;
            }

            RecordOf(exception);
        }
    }

    // Siblings in an aggregate each have a context of their own, which no single line can carry.
    private static Exception? CauseOf(Exception exception) =>
        exception is AggregateException { InnerExceptions.Count: > 1 } ? null : exception.InnerException;

    private static Throw? Find(Exception exception, MdcUnit? root)
    {
        if (!Throws.TryGetValue(exception, out var throws))
        {
            return null;
        }

        lock (throws)
        {
            return Pick(throws, root, orLatest: true);
        }
    }

    private static Throw? Pick(List<Throw> throws, MdcUnit? root, bool orLatest)
    {
        for (int i = throws.Count - 1; i >= 0 && root is not null; i--)
        {
            if (throws[i].IsIn(root))
            {
                return throws[i];
            }
        }

        return orLatest && throws.Count > 0 ? throws[^1] : null;
    }

    internal sealed class Throw(MdcUnit? root, LogContext context)
    {
        public MdcUnit? Root { get; } = root;

        public LogContext Context { get; } = context;

        public string? ErrorId { get; set; }

        /// <summary>Whether an aspect has logged its trace.</summary>
        public bool IsTraced { get; set; }

        public bool IsIn(MdcUnit unit) => Root?.IsWithin(unit) == true;
    }
}
