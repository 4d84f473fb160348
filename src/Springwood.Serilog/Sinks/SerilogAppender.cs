using Serilog;
using Serilog.Core;

namespace Springwood.SerilogBridge;

/// <summary>Hands each event to the sinks of a Serilog logger, which it makes as it starts and disposes as it stops.</summary>
internal sealed class SerilogAppender(Action<LoggerConfiguration> configure) : Appender
{
    public const string ClassName = "Springwood.SerilogAppender";

    private Logger? _logger;

    protected override bool IsThreadSafe => true;

    protected override void Start()
    {
        // The engine has decided on the level.
        var configuration = new LoggerConfiguration().MinimumLevel.Verbose();
        configure(configuration);
        _logger = configuration.CreateLogger();
    }

    protected override void Append(LogEvent logEvent) => _logger!.Write(SerilogEvents.From(logEvent));

    protected override void Stop() => _logger?.Dispose();
}
