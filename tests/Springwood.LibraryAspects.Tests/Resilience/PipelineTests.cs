using System.Transactions;
using Microsoft.Extensions.Time.Testing;
using Polly;
using Polly.CircuitBreaker;
using Polly.Timeout;

namespace Springwood.LibraryAspects.Tests;

public sealed class PipelineTests
{
    private int _calls;

    [Fact]
    public async Task A_time_outs_token_reaches_the_method()
    {
        var clock = new FakeTimeProvider();
        using var app = new App(services =>
        {
            services.AddSingleton<TimeProvider>(clock);
            // <snippet resilience-pipeline>
            services.AddResiliencePipeline("vet", pipeline => pipeline
                .AddCircuitBreaker(new() { MinimumThroughput = 2 })
                .AddTimeout(TimeSpan.FromSeconds(5)));
            // </snippet>
        });

        var call = RunAsync(token => Task.Delay(Timeout.Infinite, token));
        clock.Advance(TimeSpan.FromSeconds(5));

        await Assert.ThrowsAsync<TimeoutRejectedException>(() => call);
        Assert.Throws<TimeoutRejectedException>(() => Run(token =>
        {
            clock.Advance(TimeSpan.FromSeconds(5));
            token.ThrowIfCancellationRequested();
        }));
        Assert.Throws<BrokenCircuitException>(() => Run(_ => { }));
    }

    [Fact]
    public async Task A_pipeline_that_retries_without_end_runs_a_call_once_in_a_callers_transaction_or_in_doubt()
    {
        using var app = new App(s => s.AddResiliencePipeline("vet", pipeline => pipeline.AddRetry(new()
        {
            MaxRetryAttempts = int.MaxValue,
            Delay = TimeSpan.Zero,
            ShouldHandle = ended => new(ended.Outcome.Exception is not null),
        })));

        await Assert.ThrowsAsync<IOException>(() => App.InTransactionAsync(() => RunAsync(_ => throw new IOException())));
        Assert.Throws<TransactionInDoubtException>(() => Run(_ => throw new TransactionInDoubtException()));
        Assert.Equal(2, _calls);

        Assert.Equal(4, await RunAsync(_ => _calls < 4 ? throw new IOException() : Task.CompletedTask));
        app.Logs.Logged(LogLevel.Warning).WithMessage("PipelineTests.RunAsync begins attempt 2, after IOException").Once();
    }

    [Fact]
    public async Task A_rejected_result_is_not_made_again_once_it_has_committed()
    {
        using var app = new App(s => s.AddResiliencePipeline<string, int>("vet", pipeline => pipeline.AddRetry(
            new() { Delay = TimeSpan.Zero, ShouldHandle = _ => new(true) })));

        Assert.Equal(1, await CommitAsync(Task.CompletedTask));
        Assert.Equal(5, await RunAsync(_ => Task.CompletedTask));
    }

    [Fact]
    public async Task Hedged_attempts_run_side_by_side_unless_a_transaction_is_involved()
    {
        using var app = new App(s => s.AddResiliencePipeline<string, int>(
            "vet", pipeline => pipeline.AddHedging(new() { Delay = TimeSpan.Zero })));
        var release = new TaskCompletionSource();

        Assert.Equal(2, await RunAsync(token => _calls == 1 ? Task.Delay(Timeout.Infinite, token) : Task.CompletedTask));
        var own = CommitAsync(release.Task);
        var joined = App.InTransactionAsync(() => RunAsync(_ => release.Task));
        release.SetResult();
        await Task.WhenAll(own, joined);

        Assert.Equal((4, 2), (_calls, app.Ledger.Begun));
    }

    [Fact]
    public async Task The_callers_cancellation_has_its_token_and_a_pipeline_can_be_supplied()
    {
        using var cancel = new CancellationTokenSource();
        using var supplied = Advice.Supply(new ResiliencePipelineBuilder().AddRetry(new()).Build(), "vet");

        var call = RunAsync(token => Task.Delay(Timeout.Infinite, token), cancel.Token);
        await cancel.CancelAsync();

        Assert.Equal(cancel.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call)).CancellationToken);
        Assert.Equal(1, _calls);
    }

    [Fact]
    public void A_missing_pipeline_is_named_with_the_fix()
    {
        using var app = new App();

        Assert.Contains("AddResiliencePipeline(\"vet\"", Assert.Throws<InvalidOperationException>(() => Run(_ => { })).Message);
    }

    [Resilient("vet")]
    private async Task<int> RunAsync(Func<CancellationToken, Task> work, CancellationToken token = default)
    {
        int call = Interlocked.Increment(ref _calls);
        await work(token);
        return call;
    }

    [Resilient("vet")]
    private void Run(Action<CancellationToken> work, CancellationToken token = default)
    {
        _calls++;
        work(token);
    }

    [Transactional, Resilient("vet")]
    private async Task<int> CommitAsync(Task work)
    {
        int call = Interlocked.Increment(ref _calls);
        await work;
        return call;
    }
}
