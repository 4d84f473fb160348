using Springwood.Logging.Diagnosis;

namespace Springwood.Logging.Engine;

/// <summary>
/// Loads an engine's configuration, at start-up and after each change. A bad one stops the start, but never a running engine.
/// </summary>
internal sealed class Reloader : IDisposable
{
    private readonly Lock _lock = new();
    private readonly Lock _closing = new();
    private readonly ConfigSources _sources;
    private readonly Func<IReadOnlyList<HostRule>> _hostRules;
    private readonly StatusChannel _status = new(StatusChannel.Process);
    private readonly ConfigWatcher _watcher;
    private ResolvedConfig _config;
    private bool _servicesArePending;
    private bool _waitsForServices;
    private bool _isDisposed;
    private IReadOnlyList<HostRule> _lastHostRules = [];
    private volatile LiveRules _live = new();
    private ITimer? _expiry;
    private IDisposable? _secrets;

    /// <exception cref="LogConfigurationException">The configuration has errors.</exception>
    public Reloader(ConfigSources sources, Func<IReadOnlyList<HostRule>> hostRules, bool servicesArePending)
    {
        _sources = sources;
        _hostRules = hostRules;
        _servicesArePending = servicesArePending;
        _watcher = new ConfigWatcher(sources.Options.Time, () => Reload());
        var report = new ConfigReport();
        _config = ConfigLoader.Resolve(sources, report);
        var router = Route(Bind(_config, report), report);
        Engine = new RunningEngine(router, _status, sources.Options.Time) { Rebuild = Rebuild };
        lock (_lock)
        {
            Run(_config, router, report);
        }
    }

    public RunningEngine Engine { get; }

    public LiveRules Live => _live;

    public LayoutEnvironment Layouts => _config.Layouts;

    public DateTimeOffset Now => _sources.Options.Time.GetUtcNow();

    /// <summary>Changes levels or targets. The appenders stay open.</summary>
    public LiveRules Change(Func<LiveRules, LiveRules> change)
    {
        lock (_lock)
        {
            _live = change(_live);
            if (!_isDisposed)
            {
                Run(Route(Engine.Pipeline));
            }

            return _live;
        }
    }

    /// <summary>Makes the plugins that waited for the container, and starts.</summary>
    /// <exception cref="LogConfigurationException">One of them has errors.</exception>
    public void ServicesAreReady()
    {
        Action? afterwards = null;
        lock (_lock)
        {
            _servicesArePending = false;
            if (_waitsForServices && !_isDisposed)
            {
                _waitsForServices = false;
                var report = new ConfigReport();
                afterwards = Run(_config, Route(Bind(_config, report), report), report);
            }
        }

        afterwards?.Invoke();
    }

    /// <summary>Reads everything again. Returns false if it has errors, and the old set-up runs on.</summary>
    public bool Reload()
    {
        Action? afterwards;
        lock (_lock)
        {
            afterwards = _isDisposed ? null : TryReload();
        }

        afterwards?.Invoke();
        return afterwards is not null;
    }

    public void Dispose()
    {
        // A second caller waits for the first, but a reload or a change of level need not.
        lock (_closing)
        {
            lock (_lock)
            {
                if (_isDisposed)
                {
                    return;
                }

                _isDisposed = true;
                _watcher.Dispose();
                _expiry?.Dispose();
            }

            Engine.Close();
            _secrets?.Dispose();
        }
    }

    private static DateTimeOffset? FirstEnd(LogTarget[] targets, SharedLevel[] levels) => targets.Length + levels.Length == 0
        ? null
        : targets.Select(target => target.Until).Concat(levels.Select(level => (DateTimeOffset?)level.Until)).Min();

    private Action? TryReload()
    {
        var report = new ConfigReport();
        ResolvedConfig? config = null;
        try
        {
            config = ConfigLoader.Resolve(_sources, report);
            if (_config.MainFile is { } gone && config.MainFile is null && report.Errors == 0)
            {
                // A deployment may delete a file before it copies the next.
                report.Error(new ConfigPlace(gone), "the file is gone.");
            }

            // Most changes of settings are not about logging, or only about the host's levels.
            bool isSame = report.Errors == 0 && config.SaysTheSameAs(_config);
            var router = Route(isSame ? Engine.Pipeline : Bind(config, report), report);
            return Run(config, router, isSame ? new ConfigReport() : report);
        }
        catch (Exception exception)
        {
            KeepOld(config, exception);
            return null;
        }
    }

    private Pipeline Bind(ResolvedConfig config, ConfigReport report)
    {
        var binding = new Binding(report, LogPlugins.Registry)
        {
            Time = _sources.Options.Time,
            Services = _sources.Options.Services,
            ServicesArePending = _servicesArePending,
        };
        var pipeline = PipelineBuilder.Build(config, binding);
        _waitsForServices |= pipeline.WaitsForServices;

        // One that is not whole cannot run, so what runs already goes on until the container is there.
        return pipeline.WaitsForServices && Engine is { HasStarted: true } ? Engine.Pipeline : pipeline;
    }

    private Router Route(Pipeline pipeline, ConfigReport report)
    {
        if (report.Errors > 0)
        {
            throw new LogConfigurationException(report.Messages);
        }

        _lastHostRules = _hostRules();
        return Route(pipeline);
    }

    private Router Route(Pipeline pipeline)
    {
        _live = _live.With(pipeline.Diagnosis.Targets, Now).At(Now);
        return new Router(pipeline, _lastHostRules, _live.Merged(), _live.ActiveAt(Now));
    }

    private Action Run(Router router)
    {
        // The new rules come before the old ones go, so that no event passes between them.
        string[] secrets = router.Pipeline.Diagnosis.Secrets;
        var oldSecrets = _secrets;
        _secrets = secrets.Length == 0 ? null : Values.SecretRules.AddHostNames(secrets);
        oldSecrets?.Dispose();

        var afterwards = Engine.Run(router);
        _expiry?.Dispose();
        if (FirstEnd(router.Targets, _live.SharedLevels) is { } next)
        {
            var wait = TimeSpan.FromTicks(Math.Clamp((next - Now).Ticks, TimeSpan.TicksPerMillisecond, TimeSpan.TicksPerDay));
            _expiry = Background.Timer(_sources.Options.Time, wait, Timeout.InfiniteTimeSpan, () => Change(live => live));
        }

        return afterwards;
    }

    private Action Run(ResolvedConfig config, Router router, ConfigReport report)
    {
        _config = config;
        _status.PrintedFrom = config.PrintsStatusFrom;
        foreach (var message in report.Messages.Concat(router.Overrides()).Except(_status.Recent))
        {
            _status.Report(message);
        }

        _watcher.Watch(config.Files, config.ScanPeriod);
        return Run(router);
    }

    private void KeepOld(ResolvedConfig? broken, Exception exception)
    {
        var files = _config.Files.ToDictionary(file => file.Key, file => ConfigFiles.TryRead(file.Key, out _));
        foreach (var (path, bytes) in broken?.Files ?? files.ToDictionary())
        {
            files[path] = bytes;
        }

        _watcher.Watch(files, _config.ScanPeriod);
        var messages = (exception as LogConfigurationException)?.Messages;
        foreach (var message in messages ?? [])
        {
            _status.Report(message);
        }

        _status.Report(new StatusMessage(
            StatusLevel.Error,
            "The changed logging configuration has errors, so the earlier one stays in use.",
            Exception: messages is null ? exception : null));
    }

    // The container is gone by now, so appenders that need it are left out.
    private Router? Rebuild()
    {
        var report = new ConfigReport();
        var binding = new Binding(report, LogPlugins.Registry) { Time = _sources.Options.Time, ServicesArePending = true };
        var pipeline = PipelineBuilder.Build(_config, binding);
        return report.Errors == 0 ? new Router(pipeline, []) : null;
    }
}
