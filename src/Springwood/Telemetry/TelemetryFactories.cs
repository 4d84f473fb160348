using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Compliance.Redaction;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Springwood.Telemetry;

/// <summary>
/// Builds the logger factory of Microsoft.Extensions.Telemetry, which redacts, enriches, samples and buffers before it calls its
/// providers. Its types are known by name, since a reference would replace the generator of every application's [LoggerMessage].
/// </summary>
internal sealed class TelemetryFactories(
    IServiceProvider services, [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] Type factoryType)
{
    private const string FactoryName = "Microsoft.Extensions.Logging.ExtendedLoggerFactory";
    private const string RedactionOptions = "Microsoft.Extensions.Logging.LoggerRedactionOptions";
    private const string EnrichmentOptions = "Microsoft.Extensions.Logging.LoggerEnrichmentOptions";

    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)]
    private readonly Type _factoryType = factoryType;

    public static bool IsFactory([NotNullWhen(true)] Type? type) => type?.FullName == FactoryName;

    /// <summary>The factory that the host would have had, with one of our providers before the host's.</summary>
    public ILoggerFactory Whole(ILoggerProvider ours) => Create(
        services,
        [ours, .. services.GetServices<ILoggerProvider>()],
        new OpenFilters(services.GetRequiredService<IOptionsMonitor<LoggerFilterOptions>>(), ours));

    public ILoggerFactory OnlyEnriching(ILoggerProvider ours) =>
        Create(new OneFeature(services, EnrichmentOptions, null), [ours], new OpenFilters(null, ours));

    public ILoggerFactory OnlyRedacting(ILoggerProvider ours) => Create(
        new OneFeature(services, RedactionOptions, new GuardedRedactors(services.GetService<IRedactorProvider>())),
        [ours],
        new OpenFilters(null, ours));

    private ILoggerFactory Create(IServiceProvider from, ILoggerProvider[] providers, OpenFilters filters) =>
        (ILoggerFactory)ActivatorUtilities.CreateInstance(from, _factoryType, providers, filters);

    /// <summary>The factory leaves out each feature whose options or service it is not given. It needs its lists.</summary>
    private sealed class OneFeature(IServiceProvider services, string options, IRedactorProvider? redactors) : IServiceProvider
    {
        public object? GetService(Type serviceType)
        {
            if (serviceType == typeof(IRedactorProvider))
            {
                return redactors;
            }

            bool isGiven = serviceType.GenericTypeArguments is [var argument]
                && (argument.FullName == options || serviceType.GetGenericTypeDefinition() == typeof(IEnumerable<>));
            return isGiven ? services.GetService(serviceType) : null;
        }
    }
}
