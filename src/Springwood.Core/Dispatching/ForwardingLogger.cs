using Springwood.Context;

namespace Springwood.Routing;

/// <summary>Gives an event to our engine, if there is one, and with its context to another library's logger.</summary>
internal class ForwardingLogger(string name, EventLogger? engine, ILogger foreign) : EventLogger(name)
{
    [field: ThreadStatic]
    public static bool IsForwarding { get; private set; }

    /// <summary>The other library takes no level below this. Most can change their levels unseen, and so stay at Trace.</summary>
    public LogLevel ForeignFloor { get; set; } = LogLevel.Trace;

    public override LogLevel Floor => engine?.Floor is { } floor && floor < ForeignFloor ? floor : ForeignFloor;

    public override bool IsEnabled(LogLevel logLevel) => engine?.IsEnabled(logLevel) == true || ForeignIsEnabled(logLevel);

    public override bool NeedsBoxes(LogLevel level) => ForeignIsEnabled(level);

    public override IDisposable? BeginScope<TState>(TState state)
    {
        var before = Flow.Top;
        var theirs = Scopes.Redacted(state, Rules) is { } redacted
            ? foreign.BeginScope(redacted)
            : foreign.BeginScope(state);

        // Among the providers may be one of ours, such as a test's capture, which has made it context already.
        return new BothScopes(Flow.Top == before ? Scopes.Begin(state, this) : default, theirs);
    }

    public override void Write(LogEvent logEvent, LoggingThread thread)
    {
        if (engine?.IsEnabled(logEvent.Level) == true)
        {
            engine.Write(logEvent, thread);
        }

        if (ForeignIsEnabled(logEvent.Level))
        {
            bool wasForwarding = IsForwarding;
            IsForwarding = true;
            try
            {
                Forward(logEvent);
            }
            finally
            {
                IsForwarding = wasForwarding;
            }
        }
    }

    protected bool ForeignIsEnabled(LogLevel level) => level >= ForeignFloor && AskForeign(level);

    private void Forward(LogEvent logEvent)
    {
        var context = ForeignState.ContextOf(logEvent);
        if (logEvent.State is { } state && (context.Count == 0 || !state.HasPairs))
        {
            // A provider may know this state by its type, so it stays as it is.
            using var scope = context.Count == 0 ? null : foreign.BeginScope(new ForeignState(logEvent.Clone(), context));
            state.Forward(foreign, logEvent);
        }
        else
        {
            var pairs = ForeignState.Of(logEvent, context);
            foreign.Log(logEvent.Level, logEvent.EventId, pairs, logEvent.Exception, static (s, _) => s.ToString());
        }
    }

    private bool AskForeign(LogLevel level)
    {
        try
        {
            return foreign.IsEnabled(level);
        }
        catch (Exception exception)
        {
            StatusChannel.Process.ReportFault($"A log provider failed to say whether \"{Name}\" is enabled.", exception);
            return true;
        }
    }

    private sealed class BothScopes(MdcScope ours, IDisposable? theirs) : IDisposable
    {
        public void Dispose()
        {
            ours.Dispose();
            theirs?.Dispose();
        }
    }
}
