using System.Diagnostics.Metrics;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;
using Springwood.Logging;
using Springwood.Logging.Engine;
using Springwood.Routing;

namespace Springwood;

/// <summary>
/// The log engine, as a logger factory. Static loggers write to the newest one, and disposing it flushes. A host has its own
/// among its services.
/// </summary>
public sealed partial class LogEngine : ILoggerFactory
{
    private readonly Reloader _reloader;
    private readonly IDisposable? _settingsWatch;
    private readonly Meter _meter;

    // An engine may be the logger factory of a web application that has no other package of ours.
    static LogEngine() => Context.UnlistedScopes.Add("Microsoft.AspNetCore.");

    internal LogEngine(ConfigSources sources, Func<IReadOnlyList<HostRule>>? hostRules = null, bool servicesArePending = false)
    {
        var settings = sources.Options.Configuration;
        _reloader = new Reloader(sources, hostRules ?? (() => HostRule.Read(settings)), servicesArePending);
        _settingsWatch = settings is null ? null : ChangeToken.OnChange(settings.GetReloadToken, () => Reload());
        _meter = EngineMetrics.Publish(_reloader.Engine);
    }

    /// <summary>What this engine has to say of its configuration and its appenders.</summary>
    public StatusChannel Status => Running.Status;

    /// <summary>The counts and the state of each appender.</summary>
    public IReadOnlyList<AppenderStatistics> Appenders => Running.Statistics;

    internal RunningEngine Running => _reloader.Engine;

    /// <summary>The name that all instances of this application share.</summary>
    internal string Service => _reloader.Layouts.Service;

    /// <summary>What tells this instance from the others.</summary>
    internal string Instance => _reloader.Layouts.Instance;

    /// <summary>Runs a logback XML file, or an embedded resource if the path begins with <c>classpath:</c>.</summary>
    /// <exception cref="LogConfigurationException">The file is missing or has errors.</exception>
    public static LogEngine Load(string path, LogEngineOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return Start(new ConfigSources(options ?? new()) { Path = path });
    }

    /// <summary>
    /// Runs the first of <c>logback-test.xml</c>, <c>logback-spring.xml</c> and <c>logback.xml</c> that is in the working
    /// directory,
    /// beside the program or embedded in it. With none, it logs to the console.
    /// </summary>
    /// <exception cref="LogConfigurationException">The file has errors.</exception>
    public static LogEngine Load(LogEngineOptions? options = null) =>
        Start(new ConfigSources(options ?? new()) { FindsFile = true });

    /// <summary>
    /// Runs what <c>Springwood:Logging</c> and <c>Logging:LogLevel</c> say, as a host would, and follows their changes.
    /// </summary>
    /// <exception cref="LogConfigurationException">The settings have errors.</exception>
    public static LogEngine Load(IConfiguration configuration) => Load(new LogEngineOptions { Configuration = configuration });

    /// <summary>Runs a configuration written in C#.</summary>
    /// <exception cref="LogConfigurationException">It has errors.</exception>
    public static LogEngine Create(Action<LogBuilder> configure, LogEngineOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(configure);
        var builder = new LogBuilder();
        configure(builder);
        return Start(new ConfigSources(options ?? new()) { Code = builder });
    }

    /// <inheritdoc/>
    public ILogger CreateLogger(string categoryName) => Running.GetLogger(categoryName);

    /// <summary>Writes out whatever the appenders have buffered or queued.</summary>
    public void Flush() => Running.Flush();

    /// <summary>
    /// Reads the configuration again. If it has errors, they go to <see cref="Status"/>, the old one stays, and this returns
    /// false. It waits up to two seconds for the appenders that have changed; slower ones finish in the background.
    /// </summary>
    public bool Reload() => _reloader.Reload();

    /// <summary>Flushes and closes the appenders. What its loggers are given after that goes to standard error.</summary>
    public void Dispose()
    {
        Destinations.Remove(Running);
        _settingsWatch?.Dispose();
        _reloader.Dispose();
        _meter.Dispose();
    }

    void ILoggerFactory.AddProvider(ILoggerProvider provider) => throw new NotSupportedException(
        "The engine alone has no providers. Write an Appender, or use AddSpringwood(), which keeps the host's providers.");

    internal void ServicesAreReady() => _reloader.ServicesAreReady();

    private static LogEngine Start(ConfigSources sources)
    {
        var engine = new LogEngine(sources);
        Destinations.Add(engine.Running);
        return engine;
    }
}
