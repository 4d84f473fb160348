using Microsoft.Extensions.Time.Testing;

namespace Springwood.Components.Tests;

public sealed class ScheduleTests : Scene
{
    private readonly FakeTimeProvider _time = new(DateTimeOffset.Parse("2026-03-28T00:00:00Z"));

    [Fact]
    public async Task A_cron_job_follows_its_zone_across_daylight_saving_with_a_scope_and_a_context_for_each_run()
    {
        await using var provider = Start(typeof(Nightly));
        var job = provider.GetService<ScheduledJobs>().All.Single();

        foreach (string due in (string[])["2026-03-28T01:30:00Z", "2026-03-29T01:00:00Z", "2026-03-30T00:30:00Z"])
        {
            RunAt(job, DateTimeOffset.Parse(due));
        }

        Assert.Matches(@"^(Sweeper.Sweep \w{16}, disposed(, |$)){3}$", Journal.ToString());
        Assert.Equal((JobOutcome.Succeeded, "Sweeper.Sweep: 0 30 2 * * * (Europe/Berlin)"), (job.LastOutcome, job.ToString()));
    }

    [Theory]
    [InlineData("Rate", 40)]
    [InlineData("Delay", 45)]
    public async Task Runs_do_not_overlap_and_those_that_were_missed_are_skipped(string kind, int nextSecond)
    {
        Settings[$"Job:{kind}"] = "10s";
        await using var provider = Start(typeof(Slow));
        var (job, start) = (provider.GetService<ScheduledJobs>().All.Single(each => !each.Schedule.IsOff), _time.GetUtcNow());
        Eventually.True(() => Journal.ToString() == "begun", "the first run has begun");

        _time.Advance(TimeSpan.FromSeconds(35));
        Assert.Equal(JobOutcome.None, await job.RunAsync());
        provider.GetService<Slow.Worker>().Release.SetResult();

        Eventually.True(() => job.NextRun == start.AddSeconds(nextSecond), "the next run is planned");
        Assert.Equal("begun", Journal.ToString());
    }

    [Fact]
    public async Task A_run_is_cancelled_when_the_host_stops()
    {
        Settings["Job:Rate"] = "1h";
        using var host = HostOf(typeof(Slow)).Build();
        await host.StartAsync();
        Eventually.True(() => Journal.ToString() == "begun", "the run has begun");

        await host.StopAsync();

        Assert.Equal(
            JobOutcome.Cancelled,
            host.Services.GetService<ScheduledJobs>().All.First(job => !job.Schedule.IsOff).LastOutcome);
    }

    [Fact]
    public async Task A_run_that_begins_as_its_container_is_disposed_is_cancelled_and_no_failure()
    {
        using var logs = LogCapture.Start();
        var provider = Start(typeof(Nightly));
        var job = provider.GetService<ScheduledJobs>().All.Single();
        await provider.DisposeAsync();

        Assert.Equal(JobOutcome.Cancelled, await job.RunAsync());
        logs.Logged(LogLevel.Error).Never();
    }

    [Fact]
    public async Task A_failure_is_logged_once_with_its_context_and_the_job_runs_again()
    {
        using var logs = LogCapture.Start();
        await using var provider = Services(typeof(Failing)).AddSingleton<TimeProvider>(_time).AddLogging(l => l.AddCapture(logs))
            .BuildSpringwoodProvider();
        var job = provider.GetService<ScheduledJobs>().All.Single();

        RunAt(job, _time.GetUtcNow().AddMinutes(1));
        RunAt(job, _time.GetUtcNow().AddMinutes(1));

        var last = logs.Logged(LogLevel.Error).WithException<IOException>().WithContext("jobName", "feeding").Times(2)[1];
        Assert.Equal((JobOutcome.Failed, job.LastErrorId), (job.LastOutcome, last.Context["errorId"]));
    }

    [Fact]
    public async Task The_last_failure_stays_while_the_job_runs_again_until_a_run_succeeds()
    {
        var run = new Queue<Task>([Task.FromException(new IOException())]);
        await using var provider = Services(typeof(Scripted)).AddSingleton<TimeProvider>(_time).AddSingleton(run)
            .BuildSpringwoodProvider();
        var job = provider.GetService<ScheduledJobs>().All.Single();
        await job.RunAsync();
        var failure = new JobFailure(_time.GetUtcNow(), job.LastErrorId);
        var end = new TaskCompletionSource();
        run.Enqueue(end.Task);

        var running = job.RunAsync();
        Assert.Equal((JobOutcome.Running, failure), (job.LastOutcome, job.LastFailure));

        end.SetResult();
        await running;
        Assert.Null(job.LastFailure);
    }

    [Theory]
    [InlineData("Job:Cron", "* * * * *", "is no cron expression of six fields.* It has 5")]
    [InlineData("Job:Zone", "Mars/Olympus", "There is no time zone \"Mars/Olympus\"")]
    public void A_bad_setting_fails_the_start(string key, string value, string expected)
    {
        Settings[key] = value;

        Assert.Matches($"The schedule of .*Sweeper.Sweep is invalid.*{expected}", Failure(typeof(Nightly)));
    }

    [Fact]
    public async Task Another_scheduler_can_take_the_jobs()
    {
        var scheduler = new ByHand();
        await using var provider = Services(typeof(Nightly)).AddSingleton<IJobScheduler>(scheduler).BuildSpringwoodProvider();

        Assert.Null(scheduler.Jobs.Single().NextRun);
        Assert.Equal(JobOutcome.Succeeded, await scheduler.Jobs.Single().RunAsync());
    }

    [Fact]
    public async Task A_factorys_product_of_a_derived_class_has_each_job_once()
    {
        await using var provider = Start(typeof(Derived));

        Assert.Equal(["Make.Sweep", "Make.Mop"], provider.GetService<ScheduledJobs>().All.Select(job => job.Name));
    }

    private ServiceProvider Start(Type scene) => Services(scene).AddSingleton<TimeProvider>(_time).BuildSpringwoodProvider();

    private void RunAt(ScheduledJob job, DateTimeOffset due)
    {
        Eventually.True(() => job.NextRun == due, $"the job is due at {due}");
        _time.SetUtcNow(due);
        Eventually.True(() => job.NextRun > due, "the job has run");
    }

    private sealed class ByHand : IJobScheduler
    {
        public IReadOnlyList<ScheduledJob> Jobs { get; private set; }

        public Task StartAsync(IReadOnlyList<ScheduledJob> jobs, CancellationToken cancellationToken) =>
            Task.FromResult(Jobs = jobs);

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    private static class Nightly
    {
        [Component(Lifetime = Scoped)]
        public sealed class Sweeper(Journal journal) : IDisposable
        {
            public void Dispose() => journal.Add("disposed");

            [Scheduled("${Job:Cron:-0 30 2 * * *}", Zone = "${Job:Zone:-Europe/Berlin}")]
            private void Sweep() => journal.Add($"{Mdc.Get("jobName")} {Mdc.Get("runId")}");
        }
    }

    private static class Derived
    {
        public class Sweeper
        {
            [Scheduled("@daily")]
            private void Sweep() => throw new NotSupportedException();
        }

        public sealed class Cleaner : Sweeper
        {
            [Scheduled("@daily")]
            private void Mop() => throw new NotSupportedException();
        }

        [Configuration]
        public sealed class Staff
        {
            [Factory]
            private Sweeper Make() => new Cleaner();
        }
    }

    private static class Slow
    {
        [Component]
        public sealed class Worker(Journal journal)
        {
            public TaskCompletionSource Release { get; } = new();

            [Scheduled(FixedRate = "${Job:Rate:--}")]
            [Scheduled(FixedDelay = "${Job:Delay:--}")]
            private Task WorkAsync(CancellationToken cancellation)
            {
                journal.Add("begun");
                return Release.Task.WaitAsync(cancellation);
            }
        }
    }

    private static class Scripted
    {
        [Component]
        public sealed class Feeder(Queue<Task> runs)
        {
            [Scheduled(FixedDelay = "1m", InitialDelay = "PT1M")]
            private Task Feed() => runs.Dequeue();
        }
    }

    private static class Failing
    {
        [Component]
        public sealed class Feeder
        {
            [Scheduled(FixedDelay = "1m", InitialDelay = "PT1M", Name = "feeding")]
            private void Feed() => throw new IOException();
        }
    }
}
