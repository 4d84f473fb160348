using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Springwood.Routing;
using Springwood.Telemetry;

namespace Springwood.Hosting;

/// <summary>
/// A host's logger factory: it adds context, then calls the engine and the factory that the host would have had.
/// </summary>
internal sealed class HostLogging : ForwardingDestination, ILoggerFactory
{
    private readonly ILoggerFactory _inner;
    private readonly bool _ownsInner;
    private readonly HostRedaction _redaction;
    private readonly IDisposable? _levelWatch;
    private readonly IOptionsMonitor<LoggerFilterOptions>? _innerFilters;
    private readonly HostTelemetry? _telemetry;
    private int _isDisposed;

    /// <param name="engine">The engine, unless it is turned off.</param>
    /// <param name="inner">The factory that the host would have had.</param>
    /// <param name="ownsInner">Whether the container would have disposed that factory.</param>
    /// <param name="redaction">The host's part in redaction, which ends with it.</param>
    /// <param name="filters">The host's levels.</param>
    /// <param name="innerObeysFilters">Whether the factory is Microsoft's, built with those levels.</param>
    /// <param name="telemetry">Set if that factory is Microsoft.Extensions.Telemetry's.</param>
    public HostLogging(
        LogEngine? engine, ILoggerFactory inner, bool ownsInner, HostRedaction redaction,
        IOptionsMonitor<LoggerFilterOptions> filters, bool innerObeysFilters, HostTelemetry? telemetry)
        : base(engine?.Running, inner)
    {
        Engine = engine;
        _inner = inner;
        _ownsInner = ownsInner;
        _redaction = redaction;
        _innerFilters = innerObeysFilters ? filters : null;
        _telemetry = telemetry;
        telemetry?.Host = this;
        Secrets.Redactor = redaction.Redactor;
        engine?.Running.Secrets.Redactor = redaction.Redactor;
        _levelWatch = filters.OnChange(_ => LevelsChanged());
        Destinations.Add(this);
    }

    public LogEngine? Engine { get; }

    /// <summary>What adds the id of the current work to HTTP calls. It ends with the host.</summary>
    public IDisposable? Causes { private get; set; }

    /// <summary>
    /// Starts the appenders that waited for the container. The factory exists by now, so they may ask for loggers.
    /// </summary>
    public static void Start(IServiceProvider services) => services.GetRequiredService<HostLogging>().Engine?.ServicesAreReady();

    public ILogger CreateLogger(string categoryName) => GetLogger(categoryName);

    public void AddProvider(ILoggerProvider provider) => _inner.AddProvider(provider);

    public override void Dispose()
    {
        // The container disposes it once for each service type.
        if (Interlocked.Exchange(ref _isDisposed, 1) != 0)
        {
            return;
        }

        base.Dispose();
        Causes?.Dispose();
        _levelWatch?.Dispose();
        Engine?.Dispose();
        _redaction.Dispose();
        _telemetry?.Dispose();
        if (_ownsInner)
        {
            _inner.Dispose();
        }
    }

    protected override EventLogger NewLogger(string name)
    {
        var logger = _telemetry?.NewLogger(name, Engine?.Running) ?? base.NewLogger(name);
        if (logger is ForwardingLogger forwarding && _innerFilters is not null)
        {
            forwarding.ForeignFloor = HostLevels.LowestFor(_innerFilters.CurrentValue, name);
        }

        return logger;
    }

    private void LevelsChanged()
    {
        Engine?.Reload();
        if (_innerFilters is not null)
        {
            foreach (var logger in Loggers.OfType<ForwardingLogger>())
            {
                logger.ForeignFloor = HostLevels.LowestFor(_innerFilters.CurrentValue, logger.Name);
            }

            Destinations.Changed();
        }
    }
}
