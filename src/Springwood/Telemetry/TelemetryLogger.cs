using Microsoft.Extensions.Logging.Abstractions;
using Springwood.Logging.Engine;
using Springwood.Routing;

namespace Springwood.Telemetry;

/// <summary>A host's logger whose events reach the engine by way of Microsoft.Extensions.Telemetry.</summary>
/// <param name="running">The engine.</param>
/// <param name="engine">Its logger.</param>
/// <param name="library">The library's logger, with all its features and the host's providers.</param>
/// <param name="enriching">One that only enriches.</param>
internal sealed class TelemetryLogger(RunningEngine running, EngineLogger engine, ILogger library, ILogger enriching)
    : ForwardingLogger(engine.Name, engine, library)
{
    private readonly ILogger _library = library;
    private readonly EngineLogger _engine = engine;

    public override void Write(LogEvent logEvent, LoggingThread thread)
    {
        if (logEvent.UtcTicks == 0)
        {
            logEvent.UtcTicks = running.UtcTicks;
        }

        bool isAtLevel = IsAtLevel(logEvent.Level);
        var tags = isAtLevel || ForeignIsEnabled(logEvent.Level) ? TelemetryCall.Send(_library, logEvent, isAtLevel) : null;

        // What the recorder or a target asks for must not be thinned out. And a buffer would give it to every provider.
        if (!isAtLevel && _engine.IsEnabled(logEvent.Level))
        {
            tags = TelemetryCall.Send(enriching, logEvent, isForEngine: true);
        }

        if (tags is not null)
        {
            logEvent.Context = logEvent.Context.Over(tags).Under(Rules);
            _engine.Write(logEvent, thread);
        }
    }

    /// <summary>A buffer gives each provider all its records, whatever their levels.</summary>
    public void WriteBuffered(BufferedLogRecord record)
    {
        if (!IsAtLevel(record.LogLevel))
        {
            return;
        }

        var thread = LoggingThread.Current;
        var call = TelemetryCall.Of(record.FormattedMessage);
        var logEvent = call?.Event
            ?? new(record.Timestamp, record.LogLevel, Name, record.FormattedMessage ?? "", threadName: thread.Name)
            {
                EventId = record.EventId,
            };
        logEvent.Context = logEvent.Context.Over(call?.Pass(record.Attributes) ?? TelemetryCall.TagsAmong(record.Attributes, []));

        // A reload may have added a rule since it was buffered.
        logEvent.RedactAgain(Rules);
        _engine.Write(logEvent, thread);
    }

    private bool IsAtLevel(LogLevel level) => level >= _engine.Route.Level && _engine.IsEnabled(level);
}
