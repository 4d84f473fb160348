using Springwood.Logging.Engine;
using Springwood.Routing;

namespace Springwood.Telemetry;

/// <summary>What a host has if its logger factory is that of Microsoft.Extensions.Telemetry.</summary>
internal sealed class HostTelemetry : IDisposable
{
    private readonly ILoggerFactory _enriching;
    private readonly TagReader _reader;

    public HostTelemetry(TelemetryFactories factories)
    {
        var provider = new EngineProvider(name => Host?.GetLogger(name) as TelemetryLogger);
        Factory = factories.Whole(provider);
        _enriching = factories.OnlyEnriching(provider);
        _reader = new TagReader(factories);
    }

    /// <summary>The library's factory, which the host wraps and disposes as it would any other.</summary>
    public ILoggerFactory Factory { get; }

    public LogDestination? Host { get; set; }

    public ForwardingLogger NewLogger(string name, RunningEngine? engine)
    {
        var library = Factory.CreateLogger(name);
        var logger = engine is null
            ? new ForwardingLogger(name, null, library)
            : new TelemetryLogger(engine, (EngineLogger)engine.GetLogger(name), library, _enriching.CreateLogger(name));
        logger.TagReader = _reader;
        return logger;
    }

    public void Dispose()
    {
        _enriching.Dispose();
        _reader.Dispose();
    }
}
