namespace Springwood.Logging.Appenders;

/// <summary>
/// Marks the flow in which an appender works, through its awaits and the threads that it starts. What is logged in that flow
/// carries the mark, also through a queue, and is never given to that appender: writing it would log again, without end.
/// </summary>
/// <param name="appender">What stands for the appender across reloads.</param>
internal sealed class AppenderFlow(object appender)
{
    private static readonly AsyncLocal<Mark?> Marks = new();
    private static bool s_isUsed;

    // Calls come in runs under one context, and to mark a context allocates.
    private MarkedContext? _last;

    /// <summary>The marks of this flow, for <see cref="LogEvent.Cause"/>.</summary>
    public static object? Current => s_isUsed ? Marks.Value : null;

    public bool HasCaused(LogEvent logEvent)
    {
        for (var mark = (Mark?)logEvent.Cause; mark is not null; mark = mark.Outer)
        {
            if (mark.Appender == appender)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Marks this flow until the result is disposed.</summary>
    /// <param name="cause">That of the event at hand, whose marks stay.</param>
    public Scope Enter(object? cause)
    {
        var plain = ExecutionContext.Capture();
        if (_last is { } last && last.Plain == plain && last.Cause == cause)
        {
            ExecutionContext.Restore(last.Marked);
            return new Scope(plain, null);
        }

        s_isUsed = true;
        var outer = Marks.Value;
        Marks.Value = new Mark(appender, outer ?? (Mark?)cause);
        if (plain is not null)
        {
            _last = new MarkedContext(plain, cause, ExecutionContext.Capture()!);
        }

        return new Scope(plain, outer);
    }

    /// <param name="plain">The context before the mark; null if its flow is suppressed, so that it cannot be captured.</param>
    /// <param name="outer">The marks of that context.</param>
    internal readonly struct Scope(ExecutionContext? plain, Mark? outer) : IDisposable
    {
        public void Dispose()
        {
            if (plain is null)
            {
                Marks.Value = outer;
            }
            else
            {
                ExecutionContext.Restore(plain);
            }
        }
    }

    internal sealed record Mark(object Appender, Mark? Outer);

    private sealed record MarkedContext(ExecutionContext Plain, object? Cause, ExecutionContext Marked);
}
