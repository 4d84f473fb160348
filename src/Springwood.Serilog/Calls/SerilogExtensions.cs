using Serilog;
using Serilog.Configuration;
using Springwood.SerilogBridge;

namespace Springwood;

/// <summary>Joins Springwood and Serilog, in either direction.</summary>
public static class SerilogExtensions
{
    /// <summary>
    /// Hands each event to Serilog's sinks. The callback runs as the appender starts, and they are disposed as it stops.
    /// </summary>
    public static AppenderBuilder Serilog(this LogBuilder log, Action<LoggerConfiguration> configure)
    {
        ArgumentNullException.ThrowIfNull(log);
        ArgumentNullException.ThrowIfNull(configure);
        return log.Appender(new SerilogAppender(configure));
    }

    /// <summary>Sends the events of a Serilog logger to Springwood's static loggers, which add the context.</summary>
    public static LoggerConfiguration Springwood(this LoggerSinkConfiguration writeTo)
    {
        ArgumentNullException.ThrowIfNull(writeTo);
        return writeTo.Sink(new SpringwoodSink());
    }
}
