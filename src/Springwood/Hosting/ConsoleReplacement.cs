using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using Microsoft.Extensions.Options;

namespace Springwood.Hosting;

/// <summary>
/// Takes the host's console provider out, unless the user has set it up, which shows only once settings can be read.
/// </summary>
internal sealed class ConsoleReplacement
{
    private ServiceDescriptor? _standIn;
    private bool _hasLooked;
    private bool _wasAddedLater;
    private bool _hasFormatterOptions;
    private bool _isPresent;

    public void Replace(IServiceCollection services, Func<IServiceProvider, bool> isEngineEnabled)
    {
        var console = services.FirstOrDefault(
            d => d.ServiceType == typeof(ILoggerProvider) && !d.IsKeyedService
                && d.ImplementationType == typeof(ConsoleLoggerProvider));
        _hasFormatterOptions = services.Any(d =>
            d.ServiceType == typeof(IConfigureOptions<SimpleConsoleFormatterOptions>) && d.ImplementationInstance is not null);
        if (console is not null && _hasLooked)
        {
            services.Remove(_standIn!);
            _wasAddedLater = true;
        }
        else if (console is not null)
        {
            services[services.IndexOf(console)] = _standIn = ServiceDescriptor.Singleton<ILoggerProvider>(provider =>
                isEngineEnabled(provider) && !IsKept(provider)
                    ? NullLoggerProvider.Instance
                    : new ConsoleLoggerProvider(
                        provider.GetRequiredService<IOptionsMonitor<ConsoleLoggerOptions>>(),
                        provider.GetServices<ConsoleFormatter>()));
        }

        _hasLooked = true;
        _isPresent = _wasAddedLater || services.Contains(_standIn!);
    }

    /// <summary>
    /// Whether the host's console provider stays, so that the engine must not write to the console by default too.
    /// </summary>
    public bool IsKept(IServiceProvider services) =>
        _isPresent && (_wasAddedLater || _hasFormatterOptions || HasSettings(services));

    private static bool HasSettings(IServiceProvider services)
    {
        // The slim web builder picks the simple formatter itself.
        var options = services.GetRequiredService<IOptionsMonitor<ConsoleLoggerOptions>>().CurrentValue;
        return options.FormatterName is not (null or ConsoleFormatterNames.Simple)
            || options.LogToStandardErrorThreshold != LogLevel.None
            || services.GetRequiredService<IConfiguration>().GetSection("Logging:Console").Exists()
            || services.GetRequiredService<IOptionsMonitor<LoggerFilterOptions>>().CurrentValue.Rules
                .Any(rule => rule.ProviderName == typeof(ConsoleLoggerProvider).FullName);
    }
}
