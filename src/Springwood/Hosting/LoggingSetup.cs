using System.Reflection;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using Springwood.Logging.Configuration;
using Springwood.Routing;
using Springwood.Telemetry;

namespace Springwood.Hosting;

/// <summary>Puts Springwood's logger factory around whichever one a host ends up with.</summary>
internal sealed class LoggingSetup(IHostApplicationBuilder builder, Assembly? application)
{
    private const string EnabledSetting = SettingsReader.SectionName + ":Enabled";

    private readonly ConsoleReplacement _console = new();
    private ServiceDescriptor? _ours;
    private ServiceDescriptor? _wrapped;
    private TimeProvider? _time;
    private ExpectedException[] _expected = [];
    private Action? _abandon;

    public LogBuilder Code { get; } = new();

    public static LoggingSetup Add(IHostApplicationBuilder builder, Assembly? application)
    {
        // Here and not in the web package, since a web application need not reference that.
        Context.UnlistedScopes.Add("Microsoft.AspNetCore.");
        HostRedaction.Anticipate(builder.Configuration);
        var setup = new LoggingSetup(builder, application);
        builder.Services.AddLogging().AddSingleton(setup.CreateHostLogging).AddHostedService<LoggingLifetime>();
        builder.Services.AddSingleton<LogDestination>(services => services.GetRequiredService<HostLogging>());
        builder.Services.AddSingleton(services => services.GetRequiredService<HostLogging>().Engine
            ?? throw new InvalidOperationException($"There is no LogEngine, since {EnabledSetting} is false."));
        builder.Services.AddSingleton<IPostConfigureOptions<LoggerFilterOptions>>(new IdleEventSource());
        setup.Wrap(builder.Services);
        return setup;
    }

    /// <summary>Called when all services are registered, for a factory that came after <c>AddSpringwood()</c>.</summary>
    public void Finish(IServiceCollection services)
    {
        HostRedaction.Anticipate(builder.Configuration);
        Wrap(services);
        _expected = [.. services.Where(d => d.ServiceType == typeof(ExpectedException))
            .Select(d => (ExpectedException)d.ImplementationInstance!)];
    }

    /// <summary>Called when the build has failed, perhaps after it made the logger factory.</summary>
    public void Abandon() => _abandon?.Invoke();

    private static bool IsEngineEnabled(IServiceProvider services)
    {
        string? text = services.GetRequiredService<IConfiguration>()[EnabledSetting];
        return string.IsNullOrEmpty(text) || (bool.TryParse(text, out bool isEnabled) ? isEnabled
            : throw new LogConfigurationException(
                [new(StatusLevel.Error, $"it is {ConfigReport.Quote(text)}, but must be true or false.", new(EnabledSetting))]));
    }

    // The container disposes in reverse order of making, and any of these closes the log. So all are made before other services.
    private static HostLogging FactoryOf(IServiceProvider services)
    {
        var logging = services.GetRequiredService<HostLogging>();
        services.GetRequiredService<LogDestination>();
        _ = logging.Engine is null ? null : services.GetRequiredService<LogEngine>();
        return logging;
    }

    private void Wrap(IServiceCollection services)
    {
        // Only a ready-made clock: one that the container must build could itself ask for a logger.
        _time = services.LastOrDefault(
            d => d.ServiceType == typeof(TimeProvider) && !d.IsKeyedService)?.ImplementationInstance as TimeProvider;
        _console.Replace(services, IsEngineEnabled);
        var last = services.LastOrDefault(d => d.ServiceType == typeof(ILoggerFactory) && !d.IsKeyedService);
        if (last != _ours && last is not null)
        {
            services.Remove(last);
            services.Remove(_ours!);
            _wrapped = last;
            services.Add(_ours = ServiceDescriptor.Singleton<ILoggerFactory>(FactoryOf));
        }
    }

    private HostLogging CreateHostLogging(IServiceProvider services)
    {
        var wrapped = _wrapped!;
        var telemetry = TelemetryFactories.IsFactory(wrapped.ImplementationType)
            ? new HostTelemetry(new(services, wrapped.ImplementationType))
            : null;
        var inner = telemetry?.Factory ?? (ILoggerFactory)(wrapped.ImplementationInstance
            ?? wrapped.ImplementationFactory?.Invoke(services)
            ?? ActivatorUtilities.CreateInstance(services, wrapped.ImplementationType!));
        var redaction = new HostRedaction(services, readsSettings: !IsEngineEnabled(services));
        try
        {
            var filters = services.GetRequiredService<IOptionsMonitor<LoggerFilterOptions>>();
            var logging = new HostLogging(
                IsEngineEnabled(services) ? CreateEngine(services, filters) : null,
                inner,
                ownsInner: wrapped.ImplementationInstance is null,
                redaction,
                filters,
                innerObeysFilters: wrapped.ImplementationType == typeof(LoggerFactory) || telemetry is not null,
                telemetry)
            {
                Services = services,
                Expected = _expected,
            };
            logging.Causes = CauseHeader.Start(logging, services.GetRequiredService<IConfiguration>());
            _abandon = logging.Dispose;
            return logging;
        }
        catch
        {
            redaction.Dispose();
            telemetry?.Dispose();
            (wrapped.ImplementationInstance is null ? inner : null)?.Dispose();
            throw;
        }
    }

    private LogEngine CreateEngine(IServiceProvider services, IOptionsMonitor<LoggerFilterOptions> filters)
    {
        var options = new LogEngineOptions
        {
            Configuration = services.GetRequiredService<IConfiguration>(),
            Services = services,
            Application = application,
            Time = _time ?? TimeProvider.System,
        };
        var sources = new ConfigSources(options)
        {
            FindsFile = true,
            Code = Code,
            ContentRoot = builder.Environment.ContentRootPath,
            EnvironmentName = builder.Environment.EnvironmentName,
            ApplicationName = builder.Environment.ApplicationName,
            HasDefaultConsole = !_console.IsKept(services),
        };
        return new LogEngine(sources, () => HostLevels.Read(filters.CurrentValue), servicesArePending: true);
    }
}
