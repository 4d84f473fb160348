using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Springwood.Hosting;

namespace Springwood;

/// <summary>Reports on the log engine through .NET's health checks.</summary>
public static class LoggingHealthCheckExtensions
{
    /// <summary>Adds a check that fails while an appender cannot write. Its data has each appender's counts.</summary>
    /// <param name="checks">The host's health checks.</param>
    /// <param name="name">The check's name.</param>
    /// <param name="failureStatus">Degraded by default, so that a full disk takes no instance out of service.</param>
    /// <param name="tags">The check's tags.</param>
    public static IHealthChecksBuilder AddSpringwoodLogging(
        this IHealthChecksBuilder checks,
        string name = "logging",
        HealthStatus failureStatus = HealthStatus.Degraded,
        IEnumerable<string>? tags = null) =>
        checks.Add(new HealthCheckRegistration(
            name, services => new Check(LoggingOf(services)), failureStatus, tags));

    private static HostLogging LoggingOf(IServiceProvider services) => services.GetService<HostLogging>()
        ?? throw new InvalidOperationException("AddSpringwoodLogging() has no engine to report on. Call AddSpringwood().");

    private sealed class Check(HostLogging logging) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            var appenders = logging.Engine?.Appenders ?? [];
            var data = appenders.ToDictionary(a => a.Name, object (a) => a);
            string faults = string.Join("; ", appenders.Where(a => a.Fault is not null).Select(a => $"{a.Name}: {a.Fault}"));
            return Task.FromResult(faults.Length == 0
                ? HealthCheckResult.Healthy(data: data)
                : new HealthCheckResult(context.Registration.FailureStatus, faults, data: data));
        }
    }
}
