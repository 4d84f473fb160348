using System.Runtime.CompilerServices;
using Springwood.Context;
using Springwood.Events;
using Springwood.Routing;

namespace Springwood.Telemetry;

/// <summary>
/// One event on its way through the library. The engine writes the event itself, with its typed values, caller and context. From
/// the library it takes only the decision, and the enrichers' tags.
/// </summary>
internal sealed class TelemetryCall
{
    // The library adds it to each event with an exception. Ours has the exception.
    private const string ExceptionTypeTag = "exception.type";

    // A buffer keeps only texts, and gives back the very string that it got as the message. So the event lives as long as that.
    private static readonly ConditionalWeakTable<string, TelemetryCall> Buffered = [];

    [ThreadStatic]
    private static TelemetryCall? t_current;

    private readonly string[] _ownKeys;
    private readonly bool _isForEngine;
    private string? _message;

    private TelemetryCall(ForeignState state, bool isForEngine)
    {
        Event = state.Event;
        _ownKeys = [.. state.Select(pair => pair.Key)];
        _isForEngine = isForEngine;
    }

    /// <summary>The call on this thread that waits to reach the engine's provider.</summary>
    public static TelemetryCall? Waiting => t_current is { _isForEngine: true, Tags: null } call ? call : null;

    /// <summary>A copy of the event.</summary>
    public LogEvent Event { get; }

    /// <summary>What the enrichers have added. Null until the library lets the event pass.</summary>
    public LogContext? Tags { get; private set; }

    /// <summary>Returns the enrichers' tags; or null if the event is sampled out, buffered or not for the engine.</summary>
    public static LogContext? Send(ILogger library, LogEvent logEvent, bool isForEngine)
    {
        var state = ForeignState.Of(logEvent, ForeignState.ContextOf(logEvent));
        var outer = t_current;
        var call = t_current = new TelemetryCall(state, isForEngine);
        try
        {
            library.Log(logEvent.Level, logEvent.EventId, state, logEvent.Exception, (_, _) => call.Format());
            return call.Tags;
        }
        catch (Exception failure)
        {
            StatusChannel.Process.ReportFault(
                $"A log sampler or buffer threw on \"{logEvent.LoggerName}\", so only the engine has the event.", failure);
            return isForEngine ? call.Tags ?? LogContext.Empty : null;
        }
        finally
        {
            t_current = outer;
        }
    }

    /// <summary>The call of a message that a buffer gives back.</summary>
    public static TelemetryCall? Of(string? message) => message is not null && Buffered.TryGetValue(message, out var call)
        ? call
        : null;

    public static LogContext TagsAmong(IEnumerable<KeyValuePair<string, object?>> pairs, string[] ownKeys)
    {
        var tags = new List<ContextEntry>();
        foreach (var (key, value) in pairs)
        {
            if (value is not null && key is not (null or "" or CallState.TemplateKey or ExceptionTypeTag)
                && !ownKeys.Contains(key))
            {
                tags.RemoveAll(tag => tag.Key == key);
                tags.Add(ContextEntry.Of(key, value));
            }
        }

        return new LogContext([.. tags], null);
    }

    /// <summary>Takes the pairs that the library has given to the engine's provider.</summary>
    public LogContext Pass(IEnumerable<KeyValuePair<string, object?>> pairs) => Tags = TagsAmong(pairs, _ownKeys);

    // The engine's provider comes first, so only a sampler or a buffer asks before the event has passed.
    private string Format()
    {
        if (_message is not null)
        {
            return _message;
        }

        _message = Event.Message;
        if (Waiting == this && _message.Length > 0)
        {
            // A constant message would be the same string for many events.
            _message = new string(_message.AsSpan());
            Event.ForgetObjects();
            Event.Context.Weigh();
            Event.Context = Event.Context.Kept;
            Buffered.Add(_message, this);
        }

        return _message;
    }
}
