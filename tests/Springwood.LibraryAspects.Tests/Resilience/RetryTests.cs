using System.ComponentModel.DataAnnotations;
using System.Transactions;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;

namespace Springwood.LibraryAspects.Tests;

public sealed class RetryTests
{
    private static readonly AsyncLocal<string> Left = new();

    private int _calls;

    [Fact]
    public async Task Each_kind_of_method_is_retried_with_no_container_and_the_log_has_no_secret_and_no_error()
    {
        using var logs = LogCapture.Start();

        Assert.Equal(3, await TaskAsync(() => Fail(2, new IOException("pin 4711"))));
        Assert.Equal(5, await ValueTaskAsync(() => Fail(4)));
        Sync(() => Fail(6), [1, 2], out int length);

        Assert.Equal((7, 2, "set"), (_calls, length, Left.Value));
        Assert.Equal(
            "RetryTests.TaskAsync failed with IOException in attempt 1, and is tried again in 0 ms",
            logs.Logged(LogLevel.Warning).Times(4)[0].Message);
        Assert.DoesNotContain(logs.Events, e => e.Level > LogLevel.Warning || e.ToString().Contains("4711"));
    }

    [Fact]
    public async Task The_last_failure_reaches_the_caller()
    {
        await Assert.ThrowsAsync<IOException>(() => TaskAsync(() => Fail(99)));

        Assert.Equal(4, _calls);
    }

    [Theory]
    [InlineData(typeof(IOException), 4)]
    [InlineData(typeof(EndOfStreamException), 4)]
    [InlineData(typeof(FileNotFoundException), 1)]
    [InlineData(typeof(FormatException), 1)]
    public void The_nearest_listed_class_decides(Type type, int calls)
    {
        Assert.Throws(type, () => Choosy((Exception)Activator.CreateInstance(type)));

        Assert.Equal(calls, _calls);
    }

    [Fact]
    public async Task A_clients_time_out_is_retried_and_a_cancellation_is_not()
    {
        using var cancel = new CancellationTokenSource();

        await TaskAsync(() => Fail(1, new TaskCanceledException("", new TimeoutException())));
        await Assert.ThrowsAsync<OperationCanceledException>(() => TaskAsync(() => Fail(99, new OperationCanceledException())));
        var waiting = ScheduledAsync(cancel.Token);
        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        Assert.Equal(4, _calls);
    }

    [Fact]
    public async Task Pauses_grow_to_their_limit_on_the_containers_clock_and_follow_a_reload()
    {
        var clock = new RecordingClock();
        using var app = new App(s => s.AddSingleton<TimeProvider>(clock), ("retry.max-delay", "3h"), ("Retry:Jitter", "0"));

        await Assert.ThrowsAsync<IOException>(() => ScheduledAsync(default));
        app.Reload("Pause", "30m");
        app.Reload("Retry:MaxRetries", "1");
        await Assert.ThrowsAsync<IOException>(() => ScheduledAsync(default));
        app.Reload("Retry:MaxRetries", "many");
        await Assert.ThrowsAsync<IOException>(() => ScheduledAsync(default));

        Assert.Equal([1, 2, 3, 0.5, 0.5], clock.Pauses.Select(pause => pause.TotalHours));
        Assert.Contains("Retry:MaxRetries is \"many\"", app.Logs.Logged(LogLevel.Error).Once().Message);
    }

    [Fact]
    public async Task Jitter_shortens_a_pause_by_up_to_its_share()
    {
        var clock = new RecordingClock();
        using var app = new App(s => s.AddSingleton<TimeProvider>(clock), ("Retry:MaxRetries", "30"));

        await Assert.ThrowsAsync<IOException>(() => ScheduledAsync(default));

        Assert.All(clock.Pauses, pause => Assert.InRange(pause.TotalHours, 0.8, 1));
        Assert.True(clock.Pauses.Distinct().Count() > 1);
    }

    [Theory]
    [InlineData("Retry:MaxRetrys", "1", "Retry:MaxRetrys is none of MaxRetries")]
    [InlineData("Retry:Delay", "200", "Retry:Delay is \"200\", which is no length of time")]
    public async Task A_bad_setting_is_named_before_the_method_runs(string key, string value, string message)
    {
        using var app = new App(null, (key, value));

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => ScheduledAsync(default));

        Assert.Contains("[Retryable] on RetryTests.ScheduledAsync: The setting " + message, error.Message);
        Assert.Equal(0, _calls);
    }

    [Fact]
    public async Task Validation_is_outside_and_each_attempt_has_a_fresh_transaction()
    {
        using var app = new App();

        await Assert.ThrowsAsync<ArgumentValidationException>(() => WriteAsync(null, () => { }));
        await WriteAsync("x", () =>
        {
            app.Ledger.Value += "+";
            Fail(2);
        });

        Assert.Equal(("old+", 3), (app.Ledger.Value, app.Ledger.Begun));
        app.Logs.Logged(LogLevel.Warning).Times(2);
    }

    [Fact]
    public async Task A_call_in_a_callers_transaction_is_retried_only_if_it_leaves_that()
    {
        using var app = new App();

        await Assert.ThrowsAsync<IOException>(() => App.InTransactionAsync(() => WriteAsync("x", () => Fail(99))));
        await Assert.ThrowsAsync<IOException>(() => App.InTransactionAsync(() => TaskAsync(() => Fail(99))));
        using (new TransactionScope(TransactionScopeAsyncFlowOption.Enabled))
        {
            await Assert.ThrowsAsync<IOException>(() => TaskAsync(() => Fail(99)));
        }

        Assert.Equal(3, _calls);
        await App.InTransactionAsync(() => new Apart().RunAsync(() => Fail(5)));
        await App.InTransactionAsync(() => SuppressedAsync(() => Fail(8)));
        Assert.Equal(9, _calls);
    }

    [Fact]
    public async Task Work_that_has_committed_or_may_have_is_not_done_again()
    {
        using var app = new App();

        await Assert.ThrowsAsync<FormatException>(() => WriteAsync("x", () => Fail(99, new FormatException())));
        app.Ledger.LosesAnswer = true;
        await Assert.ThrowsAsync<TransactionInDoubtException>(() => WriteAsync("x", () => _calls++));
        await Assert.ThrowsAsync<IOException>(() => TaskAsync(() =>
        {
            Assert.Throws<AggregateException>(App.InTransactionAsync(() => Task.CompletedTask).Wait);
            return Fail(99);
        }));

        Assert.Equal(3, _calls);
    }

    [Fact]
    public async Task With_EF_Core_a_failed_attempt_leaves_nothing_and_the_callers_changes_stay()
    {
        using var folder = new TempFolder();
        using var app = Kennels.StartApp(folder);
        using var scope = app.Services.CreateScope();
        using var used = Advice.Use(scope.ServiceProvider);
        var kennels = scope.ServiceProvider.GetRequiredService<Kennels>();
        kennels.Add(new Dog { Name = "caller's" });

        await WriteAsync("x", () =>
        {
            kennels.Add(new Dog { Name = $"saved {_calls}" });
            kennels.SaveChanges();
            kennels.Add(new Dog { Name = $"tracked {_calls}" });
            Fail(2);
        });
        using (kennels.Database.BeginTransaction())
        {
            await Assert.ThrowsAsync<IOException>(() => TaskAsync(() => Fail(99)));
        }

        Assert.Equal(["caller's", "saved 2", "tracked 2"], await kennels.Dogs.Select(d => d.Name).Order().ToListAsync());
        Assert.Equal(4, _calls);
    }

    [Fact]
    public async Task Attempts_and_pauses_are_in_the_timeline()
    {
        using var folder = new TempFolder();
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = folder.Root });
        string[] settings = ["Appenders:f:Type=File", $"Appenders:f:File={folder["log"]}", "Recorder:Level=Debug"];
        builder.Configuration.AddCommandLine([.. settings.Select(each => $"--Springwood:Logging:{each}")]);
        builder.AddSpringwood();
        using (var host = builder.Build())
        using (Mdc.Begin(host.Services))
        {
            await TaskAsync(() => Fail(1));
            Loggers.Get("App").Error("It has failed");
        }

        Assert.Matches(
            @"(?s)attempt, which failed: RetryTests.TaskAsync, attempt 1.*for retry: RetryTests.TaskAsync, before attempt 2"
            + ".*for attempt: RetryTests.TaskAsync, attempt 2",
            folder.Read("log"));
    }

    private int Fail(int until, Exception failure = null) => ++_calls <= until ? throw failure ?? new IOException() : _calls;

    [Retryable(Delay = "0")]
    private async Task<int> TaskAsync(Func<int> work) => await Task.Run(work);

    [Retryable(Delay = "1ms")]
    private ValueTask<int> ValueTaskAsync(Func<int> work) => new(work());

    [Retryable(Delay = "1ms")]
    private void Sync(Action work, ReadOnlySpan<int> items, out int length)
    {
        work();
        Left.Value = "set";
        length = items.Length;
    }

    [Retryable(Delay = "0", RetryFor = [typeof(IOException)], NoRetryFor = [typeof(FileNotFoundException)])]
    private void Choosy(Exception failure) => Fail(99, failure);

    [Retryable(Delay = "${Pause:-1h}", Settings = "Retry")]
    private Task<int> ScheduledAsync(CancellationToken token) => Task.FromResult(Fail(99));

    [Transactional(NoRollbackFor = [typeof(FormatException)]), Retryable(Delay = "0"), Validated]
    private async Task WriteAsync([Required] string name, Action work) => await Task.Run(work);

    [Transactional(Propagation.Suppress), Retryable(Delay = "0")]
    private async Task SuppressedAsync(Action work) => await Task.Run(work);

    [Transactional(Propagation.RequiresNew)]
    internal sealed class Apart
    {
        [Retryable(Delay = "0")]
        public async Task RunAsync(Action work) => await Task.Run(work);
    }

    /// <summary>Notes each pause, and ends it at once.</summary>
    private sealed class RecordingClock : FakeTimeProvider
    {
        public List<TimeSpan> Pauses { get; } = [];

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
        {
            Pauses.Add(dueTime);
            return System.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}
