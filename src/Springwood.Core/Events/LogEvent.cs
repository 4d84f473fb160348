using System.Diagnostics;
using Springwood.Context;
using Springwood.Events;

namespace Springwood;

/// <summary>
/// One log call. The object is reused once the call returns, so an appender that keeps an event keeps a <see cref="Clone"/>.
/// </summary>
public sealed partial class LogEvent
{
    private string? _member;
    private string? _file;
    private int _line;
    private LogBuffer? _scratch;

    /// <summary>Makes an event by hand, to test a layout or filter with.</summary>
    public LogEvent(
        DateTimeOffset timestamp,
        LogLevel level,
        string loggerName,
        string message,
        LogContext? context = null,
        Exception? exception = null,
        string threadName = "main")
    {
        UtcTicks = timestamp.UtcTicks;
        Level = level;
        LoggerName = loggerName;
        _text = message;
        Context = context ?? LogContext.Empty;
        Exception = exception;
        ThreadName = threadName;
    }

    internal LogEvent()
    {
    }

    /// <summary>The time of the call, in UTC.</summary>
    public DateTimeOffset Timestamp => new(UtcTicks, TimeSpan.Zero);

    /// <summary>The level.</summary>
    public LogLevel Level { get; internal set; }

    /// <summary>The logger's name.</summary>
    public string LoggerName { get; internal set; } = "";

    /// <summary>The calling thread's name; else <c>main</c>, <c>pool-N</c> or <c>thread-N</c>.</summary>
    public string ThreadName { get; internal set; } = "";

    /// <summary>The event id, if the call gave one.</summary>
    public EventId EventId { get; internal set; }

    /// <summary>The exception, if the call gave one.</summary>
    public Exception? Exception { get; internal set; }

    /// <summary>The context of the call, under that of the exception's throw.</summary>
    public LogContext Context { get; internal set; } = LogContext.Empty;

    /// <summary>The trace id of the <see cref="Activity"/> at the call.</summary>
    public string? TraceId => ActivityIds.Trace(Activity);

    /// <summary>The span id of the <see cref="Activity"/> at the call.</summary>
    public string? SpanId => ActivityIds.Span(Activity);

    /// <summary>The calling member. Only Springwood's own calls have caller data.</summary>
    public string? CallerMember => Interpolated?.Site.Member ?? _member;

    /// <summary>The path of the calling source file.</summary>
    public string? CallerFile => Interpolated?.Site.File ?? _file;

    /// <summary>The calling line, or 0.</summary>
    public int CallerLine => Interpolated?.Site.Line ?? _line;

    /// <summary>Zero until the logger that takes the event has read its clock.</summary>
    internal long UtcTicks { get; set; }

    internal Activity? Activity { get; set; }

    /// <summary>Whether the engine has chosen to write it, whatever its level and however often it repeats.</summary>
    internal bool IsWanted { get; set; }

    /// <summary>The engine's record of the appenders whose own work has logged it, or null.</summary>
    internal object? Cause { get; set; }

    /// <summary>The logger of the call under way.</summary>
    internal EventTarget? Target { get; set; }

    /// <summary>The next event in a thread's pool.</summary>
    internal LogEvent? NextSpare { get; set; }

    /// <summary>
    /// Where an appender renders this event. A log call from inside an appender has another event, so another buffer.
    /// </summary>
    internal LogBuffer Scratch => _scratch ??= new LogBuffer();

    /// <summary>A context value as unescaped text. <c>traceId</c> and <c>spanId</c> fall back to the activity's.</summary>
    public string? GetContextText(string key) => Context.GetText(key) ?? ActivityIds.Find(Activity, key);

    /// <summary>A copy that stays as it is after the call has returned.</summary>
    public LogEvent Clone()
    {
        var copy = new LogEvent();
        copy.CopyFrom(this);
        return copy;
    }

    internal void SetCaller(string? member, string? file, int line)
    {
        _member = member;
        _file = file;
        _line = line;
    }

    /// <summary>Makes this empty event a lasting copy of another. It allocates only to grow.</summary>
    internal void CopyFrom(LogEvent source)
    {
        UtcTicks = source.UtcTicks;
        Level = source.Level;
        EventId = source.EventId;
        EscapesText = source.EscapesText;
        LoggerName = source.LoggerName;
        ThreadName = source.ThreadName;

        // An event that waits for a host needs its objects, to find what that host's rules name.
        Context = source.Target?.HoldsEvents == true ? source.Context : source.Context.Kept;
        Exception = source.Exception;
        Activity = source.Activity;
        Interpolated = source.Interpolated;
        IsWanted = source.IsWanted;
        Cause = source.Cause;
        _rulesVersion = source._rulesVersion;
        _origins = source._origins;
        if (Interpolated is null)
        {
            source.ReadState();
            _text = source.PlainText;
            _stateTemplate = source._stateTemplate;
            SetCaller(source._member, source._file, source._line);
        }

        CopyArguments(source);
    }

    /// <summary>Drops every reference to the user's objects, so that a pool keeps none alive.</summary>
    internal void Reset()
    {
        UtcTicks = 0;
        IsWanted = false;
        Cause = null;
        IsRedacted = false;
        _rulesVersion = 0;
        _origins = null;
        EscapesText = true;
        Context = LogContext.Empty;
        Exception = null;
        Activity = null;
        Target = null;
        Interpolated = null;
        State = null;
        _text = null;
        _stateTemplate = null;
        _member = null;
        _file = null;
        _line = 0;
        ClearArguments();
    }
}
