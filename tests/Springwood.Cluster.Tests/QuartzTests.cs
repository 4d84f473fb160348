using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Springwood.Cluster.Tests;

public sealed class QuartzTests(Postgres postgres) : IClassFixture<Postgres>
{
    [Fact]
    public void Two_processes_run_each_firing_once_and_one_takes_over_from_the_other()
    {
        string database = postgres.NewDatabase();
        var clock = Stopwatch.StartNew();
        using ChildProcess first = Start(database), second = Start(database);
        first.WaitForOutput("Application started");
        second.WaitForOutput("Application started");
        var (before, since) = (Count("fired"), clock.Elapsed);

        Eventually.True(() => Count("fired Jobs.Tick") >= before + 8, "eight firings");

        // One is due at the start and one each second, so no more than that can have run.
        Assert.InRange(Count("fired"), 8, (int)clock.Elapsed.TotalSeconds + 1);
        Assert.True(clock.Elapsed - since > TimeSpan.FromSeconds(5), "Firings were doubled.");
        Assert.Equal((1, 2), (Count("hourly"), Count("local")));
        var (busy, idle) = Firings(first) >= Firings(second) ? (first, second) : (second, first);
        busy.Signal("KILL");
        int taken = Firings(idle);
        Eventually.True(() => Firings(idle) >= taken + 4, "firings on the survivor");

        int Count(string line) => Regex.Count(first.Output + second.Output, $"(?m)^{line}");

        static int Firings(ChildProcess instance) => Regex.Count(instance.Output, "(?m)^fired");
    }

    [Theory]
    [InlineData("0 30 2 * * 0")]
    [InlineData("0 0 9 ? * 1-5")]
    [InlineData("0 0 9 * * 7")]
    [InlineData("0 0 9 L * *")]
    [InlineData("0 0 9 * * 5#2")]
    [InlineData("@daily")]
    public async Task A_cron_expression_means_the_same_as_on_the_timers(string cron)
    {
        await using var instance = await StartAsync(cron);
        var job = instance.Get<ScheduledJobs>().All.Single();

        Assert.Equal(job.Schedule.Next(DateTimeOffset.UtcNow, null), job.NextRun);
    }

    [Fact]
    public async Task Tables_of_an_older_Quartz_are_left_alone_under_another_prefix_which_the_error_names()
    {
        string database = postgres.NewDatabase();
        await using var source = Npgsql.NpgsqlDataSource.Create(database);
        await source.CreateCommand("CREATE TABLE qrtz_triggers (sched_name TEXT, trigger_name TEXT, trigger_group TEXT)")
            .ExecuteNonQueryAsync();

        var clash = await Assert.ThrowsAnyAsync<Exception>(() => Join(""));
        var bad = await Assert.ThrowsAnyAsync<Exception>(() => Join("x; --"));
        await using var instance = await Join("SPRINGWOOD_");

        Assert.Contains("set Springwood:Quartz:TablePrefix", clash.Message);
        Assert.Contains("letters, digits and underscores", bad.Message);
        Assert.Contains("swept", instance.Await(1));
        Assert.Equal(0L, await source.CreateCommand("SELECT COUNT(*) FROM qrtz_triggers").ExecuteScalarAsync());

        Task<Instance> Join(string prefix) => Instance.StartAsync(
            ["--Cron=* * * * * *", $"--Springwood:Quartz:TablePrefix={prefix}"],
            [typeof(Sweeper)],
            builder => builder.AddClusteredSchedules(database));
    }

    [Fact]
    public async Task A_firing_has_a_span()
    {
        using var spans = new SpanRecorder("Springwood.Schedules");
        await using var instance = await StartAsync("* * * * * *");

        var span = spans.Await(instance.Get<ScheduledJobs>().All.Single().Name)[0];

        Assert.Equal((null, ActivityStatusCode.Unset), (span.ParentId, span.Status));
    }

    [Fact]
    public async Task One_that_Quartz_would_read_otherwise_is_refused() =>
        Assert.Contains(
            "[EveryInstance]",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => StartAsync("0 0 9 13 * FRI"))).Message);

    [Fact]
    public async Task Two_schedules_of_one_method_do_not_overlap_across_instances()
    {
        var (database, runs) = (postgres.NewDatabase(), new ConcurrentQueue<string>());
        await using var first = await Join();
        await using var second = await Join();

        Eventually.True(() => runs.Count >= 12 && runs.Distinct().Count() == 3, "six runs, of both schedules");

        Assert.All(runs.Index(), run => Assert.Equal(run.Index % 2 == 1, run.Item == "end"));

        Task<Instance> Join() => Instance.StartAsync(
            [], [typeof(Walker)], builder => builder.AddClusteredSchedules(database).Services.AddSingleton(runs));
    }

    [Fact]
    public async Task A_schedule_that_is_turned_off_beside_another_makes_up_no_firings_when_it_is_on_again()
    {
        string database = postgres.NewDatabase();
        await using (var first = await Join("* * * * * *"))
        {
            first.Await(1);
        }

        await using (var off = await Join("-"))
        {
            await Task.Delay(TimeSpan.FromSeconds(4), TestContext.Current.CancellationToken);
            Assert.DoesNotContain("swept", off.Seen);
        }

        var clock = Stopwatch.StartNew();
        await using var again = await Join("* * * * * *");
        again.Await(4);

        Assert.True(clock.Elapsed > TimeSpan.FromSeconds(2), "Firings from the time that it was off were made up.");

        Task<Instance> Join(string cron) => Instance.StartAsync(
            [$"--Cron={cron}"], [typeof(Sweeper), typeof(Yearly)], builder => builder.AddClusteredSchedules(database));
    }

    [Fact]
    public async Task An_instance_with_all_its_jobs_off_leaves_the_others_running()
    {
        string database = postgres.NewDatabase();
        await using var worker = await Join("* * * * * *");
        await using var web = await Join("-");

        worker.Await(worker.Seen.Count + 3);

        Assert.Empty(web.Seen);

        Task<Instance> Join(string cron) =>
            Instance.StartAsync([$"--Cron={cron}"], [typeof(Sweeper)], builder => builder.AddClusteredSchedules(database));
    }

    private static ChildProcess Start(string database) =>
        new(AppContext.BaseDirectory, [.. ChildProcess.CommandOf("tests/Springwood.Cluster.Probe"), $"--Database={database}"]);

    private Task<Instance> StartAsync(string cron) => Instance.StartAsync([$"--Cron={cron}"], [typeof(Sweeper)], builder =>
    {
        string connectionString = postgres.NewDatabase();

        // <snippet brokers-quartz>
        builder.AddClusteredSchedules(connectionString);
        // </snippet>
    });

    [Component]
    internal sealed class Walker(ConcurrentQueue<string> seen)
    {
        [Scheduled(FixedRate = "1s"), Scheduled(FixedDelay = "300ms")]
        private async Task WalkAsync()
        {
            seen.Enqueue($"{Mdc.Get("jobName")}");
            await Task.Delay(400);
            seen.Enqueue("end");
        }
    }

    [Component]
    internal sealed class Yearly(ConcurrentQueue<string> seen)
    {
        [Scheduled(FixedRate = "365d", InitialDelay = "365d")]
        private void Count() => seen.Enqueue("counted");
    }

    [Component]
    internal sealed class Sweeper(ConcurrentQueue<string> seen)
    {
        [Scheduled("${Cron}")]
        private void Sweep() => seen.Enqueue("swept");
    }
}
