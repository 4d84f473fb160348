using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Springwood.Hosting;
using Springwood.Sharing;

namespace Springwood;

/// <summary>Lets the diagnostics page set a level or a target for all instances of the service.</summary>
public static class SharedLevelServiceExtensions
{
    /// <summary>
    /// Shares them through the database of <c>AddTransactions</c>, or else the container's <c>DbDataSource</c>. The table
    /// <c>springwood_shared_levels</c> is created if it is missing.
    /// </summary>
    /// <param name="services">The services.</param>
    public static IServiceCollection AddSharedLevels(this IServiceCollection services) => Add(
        services, (root, engine) => new(root, engine, (time, hear) => new TableAnnouncements(root, engine.Service, time, hear)));

    /// <summary>Shares them through a broker.</summary>
    /// <param name="services">The services.</param>
    /// <param name="broker">The broker's name, such as <c>Kafka</c> or <c>RabbitMQ</c>.</param>
    /// <param name="topic">The topic, which several services can have in common.</param>
    public static IServiceCollection AddSharedLevelsThroughBroker(
        this IServiceCollection services, string broker, string topic = "springwood.levels")
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(broker);
        ArgumentException.ThrowIfNullOrWhiteSpace(topic);
        return Add(
            services, (root, engine) => new(root, engine, (_, hear) => new BrokerAnnouncements(root, broker, topic, hear)));
    }

    private static IServiceCollection Add(IServiceCollection services, Func<IServiceProvider, LogEngine, SharedLevels> create)
    {
        ArgumentNullException.ThrowIfNull(services);
        if (services.Any(known => known.ServiceType == typeof(SharedLevels)))
        {
            throw new InvalidOperationException("Levels are shared already. Choose either the database or one broker.");
        }

        services.AddSingleton(root => create(root, root.GetRequiredService<LogEngine>()));
        return services.AddSingleton<IHostedService>(root =>
        {
            var logging = root.GetService<HostLogging>()
                ?? throw new InvalidOperationException("Shared levels need builder.AddSpringwood().");
            return logging.Engine is null ? new Idle() : root.GetRequiredService<SharedLevels>();
        });
    }

    /// <summary>With the engine off there are no levels to share.</summary>
    private sealed class Idle : BackgroundService
    {
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.CompletedTask;
    }
}
