using Springwood.Context;
using Springwood.Events;

namespace Springwood.Routing;

/// <summary>A logger of Springwood's. It takes a whole <see cref="LogEvent"/>, so an interpolated call boxes nothing.</summary>
internal abstract class EventLogger(string name) : EventTarget, ILogger
{
    public string Name { get; } = name;

    /// <summary>No level below this is enabled until static loggers are next told of a change.</summary>
    public virtual LogLevel Floor => LogLevel.Trace;

    /// <summary>Set if the host has Microsoft.Extensions.Telemetry.</summary>
    public ITagReader? TagReader { get; set; }

    public IEventGate? EventGate { get; set; }

    public abstract bool IsEnabled(LogLevel logLevel);

    /// <summary>Takes an event whose level is enabled. The event is valid until this returns.</summary>
    public abstract void Write(LogEvent logEvent, LoggingThread thread);

    /// <summary>The logger that takes this call's event.</summary>
    public virtual EventLogger Resolve() => this;

    public virtual IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => Scopes.Begin(state, this);

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
        {
            return;
        }

        var logEvent = Dispatch.Open(this, logLevel);
        if (!typeof(TState).IsValueType && state is ForeignState ours)
        {
            // One of our calls that went through someone's wrapper.
            var target = Dispatch.LoggerOf(logEvent);
            logEvent.CopyFrom(ours.Event);
            logEvent.Level = logLevel;
            logEvent.LoggerName = target.Name;
            logEvent.UtcTicks = 0;
            logEvent.IsRedacted = true;
            Dispatch.Submit(logEvent, eventId, exception, ours.Event.Context.GetText(ErrorIds.Key));
        }
        else if (!typeof(TState).IsValueType && Dispatch.LoggerOf(logEvent).TagReader is { } reader
            && CallState<TState>.IsGeneratedWithTags)
        {
            logEvent.State = new CallState<TaggedState>(reader.Read(state, exception, formatter), null);
            Dispatch.Submit(logEvent, eventId, exception, null);
        }
        else
        {
            logEvent.State = new CallState<TState>(state, formatter);
            Dispatch.Submit(logEvent, eventId, exception, null);
        }
    }
}
