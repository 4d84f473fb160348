namespace Springwood.Clustering;

/// <summary>
/// The one Quartz job, which runs the method that its trigger names. Quartz stores this class's name, so it must stay.
/// </summary>
[DisallowConcurrentExecution]
internal sealed class Firing(ClusterScheduler scheduler) : IJob
{
    public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default) =>
        new(scheduler.RunAsync(context.Trigger.Key.Name, context.NextFireTimeUtc, cancellationToken));
}
