using Microsoft.Extensions.Logging.Abstractions;
using Springwood.Events;

namespace Springwood.Telemetry;

/// <summary>Stands for the engine among the library's providers.</summary>
/// <param name="loggerOf">The logger that takes what a buffer gives back under a name.</param>
internal sealed class EngineProvider(Func<string, TelemetryLogger?> loggerOf) : ILoggerProvider
{
    public ILogger CreateLogger(string categoryName) => new Receiver(categoryName, loggerOf);

    public void Dispose()
    {
    }

    private sealed class Receiver(string name, Func<string, TelemetryLogger?> loggerOf) : ILogger, IBufferedLogger
    {
        // Between calls it is off, so that the library's logger tells whether any other provider is on.
        public bool IsEnabled(LogLevel logLevel) => TelemetryCall.Waiting is not null;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        // The engine writes after the library has returned. An appender may log, and the library must not be entered twice.
        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            TelemetryCall.Waiting?.Pass(new CallState<TState>(state, null).ReadPairs());

        public void LogRecords(IEnumerable<BufferedLogRecord> records)
        {
            foreach (var record in records)
            {
                try
                {
                    loggerOf(name)?.WriteBuffered(record);
                }
                catch (Exception failure)
                {
                    StatusChannel.Process.ReportFault($"A buffered event of \"{name}\" could not be logged.", failure);
                }
            }
        }
    }
}
