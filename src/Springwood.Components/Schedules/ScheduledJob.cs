using System.Diagnostics;

namespace Springwood.Components;

/// <summary>How the last run of a job went.</summary>
public enum JobOutcome
{
    /// <summary>It has not run, or the call did nothing because a run was under way.</summary>
    None,

    /// <summary>It is running now.</summary>
    Running,

    /// <summary>It returned.</summary>
    Succeeded,

    /// <summary>It threw, which has been logged.</summary>
    Failed,

    /// <summary>It was cancelled at shutdown.</summary>
    Cancelled,
}

/// <summary>A run of a job that threw.</summary>
/// <param name="Began">When it began.</param>
/// <param name="ErrorId">The id under which it was logged.</param>
public sealed record JobFailure(DateTimeOffset Began, string ErrorId);

/// <summary>A <c>[Scheduled]</c> method with one of its schedules.</summary>
public sealed class ScheduledJob
{
    private static readonly ActivitySource Activities = new("Springwood.Schedules");

    private readonly ComponentMember _method;
    private readonly TimeProvider _time;
    private readonly IServiceScopeFactory _scopes;
    private readonly ILogger _log;
    private readonly SemaphoreSlim _oneRun;
    private volatile State _state = new(null, JobOutcome.None, null, null);
    private volatile object? _nextRun;

    internal ScheduledJob(string name, Schedule schedule, ComponentInfo component, ComponentMember method, SemaphoreSlim oneRun)
    {
        Name = name;
        Schedule = schedule;
        Component = component;
        _method = method;
        _oneRun = oneRun;
        _time = component.Services.GetService<TimeProvider>() ?? TimeProvider.System;
        _scopes = component.Services.GetRequiredService<IServiceScopeFactory>();
        _log = component.Services.GetService<ILoggerFactory>()?.CreateLogger("Springwood.Schedules")
            ?? Loggers.Get("Springwood.Schedules");
    }

    /// <summary>Its name, which no other job of the container has.</summary>
    public string Name { get; }

    /// <summary>When it runs.</summary>
    public Schedule Schedule { get; }

    /// <summary>The component that has the method.</summary>
    public ComponentInfo Component { get; }

    /// <summary>The method, whose other attributes a scheduler may read.</summary>
    public ComponentMember Method => _method;

    /// <summary>When it last began in this process.</summary>
    public DateTimeOffset? LastRun => _state.Began;

    /// <summary>How that went.</summary>
    public JobOutcome LastOutcome => _state.Outcome;

    /// <summary>The id under which that run's failure was logged, if it failed.</summary>
    public string? LastErrorId => _state.ErrorId;

    /// <summary>The last run that failed. It stays while the job runs again, until a run succeeds.</summary>
    public JobFailure? LastFailure => _state.Failure;

    /// <summary>When it is due next. The scheduler sets this.</summary>
    public DateTimeOffset? NextRun { get => (DateTimeOffset?)_nextRun; set => _nextRun = value; }

    /// <summary>
    /// Runs it once, as a unit of work with a scope, a <c>jobName</c> and a <c>runId</c>. A failure is logged and not thrown. If
    /// the method is running already, nothing happens.
    /// </summary>
    public async Task<JobOutcome> RunAsync(CancellationToken cancellationToken = default)
    {
        if (!_oneRun.Wait(0, CancellationToken.None))
        {
            return JobOutcome.None;
        }

        try
        {
            _state = new(_time.GetUtcNow(), JobOutcome.Running, null, _state.Failure);
            return (_state = await RunInScopeAsync(cancellationToken).ConfigureAwait(false)).Outcome;
        }
        finally
        {
            _oneRun.Release();
        }
    }

    /// <summary>Its name and its schedule.</summary>
    public override string ToString() => $"{Name}: {Schedule}";

    private async Task<State> RunInScopeAsync(CancellationToken cancellation)
    {
        string runId = Random.Shared.GetHexString(16, lowercase: true);
        using var span = Activities.StartActivity(Name)?.SetTag("jobName", Name).SetTag("runId", runId);
        MdcUnit? unit = null;
        try
        {
            var scope = _scopes.CreateAsyncScope();
            await using (scope.ConfigureAwait(false))
            {
                unit = Mdc.Begin(scope.ServiceProvider);
                Mdc.Enrich("jobName", Name);
                Mdc.Enrich("runId", runId);
                object target = Component.GetInstance(scope.ServiceProvider);
                await _method.RunAsync(target, cancellation).ConfigureAwait(false);
            }

            return _state with { Outcome = JobOutcome.Succeeded, Failure = null };
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return _state with { Outcome = JobOutcome.Cancelled };
        }
        catch (ObjectDisposedException) when (ContainerIsGone())
        {
            // A container that is disposed unstopped refuses services before it tells its jobs.
            return _state with { Outcome = JobOutcome.Cancelled };
        }
        catch (Exception exception)
        {
            string errorId = _log.ErrorWithId(exception, $"The job {Name:@job} failed");
            span?.Fail(exception, errorId);
            return _state with { Outcome = JobOutcome.Failed, ErrorId = errorId, Failure = new(_state.Began!.Value, errorId) };
        }
        finally
        {
            unit?.Dispose();
        }
    }

    private bool ContainerIsGone()
    {
        try
        {
            _scopes.CreateScope().Dispose();
            return false;
        }
        catch (ObjectDisposedException)
        {
            return true;
        }
    }

    private sealed record State(DateTimeOffset? Began, JobOutcome Outcome, string? ErrorId, JobFailure? Failure);
}

/// <summary>The scheduled jobs of a container. Take it from there.</summary>
public sealed class ScheduledJobs
{
    internal ScheduledJobs()
    {
    }

    /// <summary>The jobs, those that are off included. There are none until the application has started.</summary>
    public IReadOnlyList<ScheduledJob> All { get; internal set; } = [];
}
