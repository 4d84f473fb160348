using Microsoft.Extensions.Hosting;
using Springwood.Clustering;

namespace Springwood;

/// <summary>Moves scheduled jobs from the timers of each process to a cluster.</summary>
public static class ClusteredScheduleExtensions
{
    /// <summary>
    /// Has each firing of a <see cref="ScheduledAttribute"/> method run on one of the instances that share a PostgreSQL database
    /// and an application name. Quartz's tables are created there if they are missing. Their names begin with the setting
    /// <c>Springwood:Quartz:TablePrefix</c>, by default <c>QRTZ_</c>.
    /// </summary>
    /// <param name="builder">The host's builder.</param>
    /// <param name="connectionString">The database.</param>
    /// <param name="clustering">How soon the others take an instance for dead. By default that is after about 15 seconds.</param>
    public static TBuilder AddClusteredSchedules<TBuilder>(
        this TBuilder builder, string connectionString, Action<ClusteringOptions>? clustering = null)
        where TBuilder : IHostApplicationBuilder
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(connectionString);

        // Jobs are components' methods. Asking for those has a host without AddSpringwood() say so as it starts.
        builder.Services.AddComponents(_ => { });

        // A scheduler with a name, so that the application can have Quartz jobs of its own beside it.
        string name = $"Springwood.{builder.Environment.ApplicationName}";
        builder.Services.AddSingleton(root => new ClusterScheduler(root, name))
            .AddSingleton<IJobScheduler>(root => root.GetRequiredService<ClusterScheduler>());
        builder.Services.AddQuartz(name, quartz =>
        {
            quartz.ConfigureScheduler(options =>
            {
                options.IdleWaitTime = TimeSpan.FromSeconds(5);
                options.ShutdownJobInterruption = ShutdownJobInterruption.Always;
            });
            quartz.AddJobType(root => new Firing(root.GetRequiredService<ClusterScheduler>()));
            quartz.UsePersistentStore(store =>
            {
                store.UsePostgres(Npgsql.NpgsqlFactory.Instance, connectionString);
                store.UseClustering(clustering ?? (_ => { }));
                store.ProvisionSchema();
                store.ConfigureStore(options => options.TablePrefix = TablePrefix.Read(builder.Configuration));
            });
        });
        return builder;
    }
}
