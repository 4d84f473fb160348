using System.Data.Common;

namespace Springwood.Clustering;

/// <summary>Keeps Quartz's triggers in step with this version's schedules, and runs what fires here.</summary>
internal sealed class ClusterScheduler(IServiceProvider root, string name) : IJobScheduler
{
    private const string Group = "springwood";

    private readonly ILogger _log = root.GetRequiredService<ILoggerFactory>().CreateLogger("Springwood.Schedules");
    private Dictionary<string, ScheduledJob> _jobs = [];
    private IScheduler? _scheduler;

    public bool Takes(ScheduledJob job) =>
        (job.Method.FindAttribute<EveryInstanceAttribute>() ?? job.Component.FindAttribute<EveryInstanceAttribute>()) is null;

    public async Task StartAsync(IReadOnlyList<ScheduledJob> jobs, CancellationToken cancellationToken)
    {
        _jobs = jobs.ToDictionary(job => job.Name);
        var now = (root.GetService<TimeProvider>() ?? TimeProvider.System).GetUtcNow();
        var triggers = jobs.ToDictionary(job => job, job => Triggers.Of(job, new(job.Name, Group), KeyOfMethod(job, jobs), now));
        _scheduler = await OpenAsync(cancellationToken).ConfigureAwait(false);
        foreach (var key in await _scheduler.GetTriggerKeys(GroupMatcher<TriggerKey>.GroupEquals(Group), cancellationToken)
            .ConfigureAwait(false))
        {
            if (!_jobs.ContainsKey(key.Name) && await _scheduler.UnscheduleJob(key, cancellationToken).ConfigureAwait(false))
            {
                _log.Info($"The job {key.Name:@job} is taken out of the cluster, since this version has it off or not at all");
            }
        }

        foreach (var (job, trigger) in triggers)
        {
            job.NextRun = await StoreAsync(_scheduler, trigger, cancellationToken).ConfigureAwait(false);
        }

        // No run is to carry the context of whoever started the application.
        Task starting;
        using (ExecutionContext.SuppressFlow())
        {
            starting = Task.Run(() => _scheduler.Start(cancellationToken).AsTask(), cancellationToken);
        }

        await starting.ConfigureAwait(false);
    }

    public Task StopAsync(CancellationToken cancellationToken) =>
        _scheduler!.Shutdown(waitForJobsToComplete: true, cancellationToken).AsTask();

    public Task RunAsync(string jobName, DateTimeOffset? next, CancellationToken cancellation)
    {
        if (!_jobs.TryGetValue(jobName, out var job))
        {
            _log.Warn($"A firing of {jobName:@job} is missed: it came to an instance of a version that does not have that job");
            return Task.CompletedTask;
        }

        job.NextRun = next;
        return job.RunAsync(cancellation);
    }

    private async Task<IScheduler> OpenAsync(CancellationToken cancellation)
    {
        try
        {
            return await root.GetRequiredKeyedService<ISchedulerFactory>(name).GetScheduler(cancellation).ConfigureAwait(false);
        }
        catch (SchedulerException exception) when (exception.GetBaseException() is not DbException { IsTransient: true }
            && exception.Message.Contains("schema", StringComparison.OrdinalIgnoreCase))
        {
            throw new SchedulerException(
                $"{exception.Message} If the database has the tables of Quartz 3 or of Java's Quartz, leave those to their "
                + $"owner, and set {TablePrefix.Setting} to another prefix, such as SPRINGWOOD_.",
                exception);
        }
    }

    /// <summary>Quartz keeps the runs of one job apart, so the schedules of a method are triggers of one job.</summary>
    private static JobKey KeyOfMethod(ScheduledJob job, IReadOnlyList<ScheduledJob> jobs) =>
        new(jobs.First(other => other.Component == job.Component && other.Method == job.Method).Name, Group);

    /// <summary>A trigger that is stored already is left alone, or each start of an instance would fire it anew.</summary>
    private static async Task<DateTimeOffset?> StoreAsync(IScheduler scheduler, ITrigger trigger, CancellationToken cancellation)
    {
        var stored = await scheduler.GetTrigger(trigger.Key, cancellation).ConfigureAwait(false);
        if (stored is not null && stored.Description == trigger.Description && stored.JobKey.Equals(trigger.JobKey))
        {
            return stored.NextFireTimeUtc;
        }

        var job = JobBuilder.Create<Firing>().WithIdentity(trigger.JobKey).Build();
        try
        {
            bool replaces = stored is not null || trigger.JobKey.Name != trigger.Key.Name;
            return await scheduler.ScheduleJob(job, trigger, new() { Replace = replaces }, cancellation).ConfigureAwait(false);
        }
        catch (ObjectAlreadyExistsException)
        {
            // Another instance has started at the same moment, or an earlier version has left the job without this trigger.
            return await scheduler.GetTrigger(trigger.Key, cancellation).ConfigureAwait(false) is { } raced
                ? raced.NextFireTimeUtc
                : await scheduler.ScheduleJob(job, trigger, new() { Replace = true }, cancellation).ConfigureAwait(false);
        }
    }
}
