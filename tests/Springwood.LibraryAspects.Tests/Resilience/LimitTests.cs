using Microsoft.Extensions.Time.Testing;

namespace Springwood.LibraryAspects.Tests;

public sealed class LimitTests
{
    private readonly TaskCompletionSource _release = new();
    private int _entered;

    [Fact]
    public async Task Calls_past_the_limit_wait_with_no_transaction_and_a_reload_lets_more_in()
    {
        using var app = new App(null, ("Feeders", "2"));

        List<Task> calls = [FeedAsync(), FeedAsync(), FeedAsync()];
        Assert.Equal((2, 2), (_entered, app.Ledger.Begun));
        app.Reload("Feeders", "4");
        calls.Add(FeedAsync());

        Eventually.True(() => _entered == 4, "four calls");
        _release.SetResult();
        await Task.WhenAll(calls);
    }

    [Fact]
    public async Task A_wait_ends_by_cancellation_or_its_time_and_loses_no_slot()
    {
        var clock = new FakeTimeProvider();
        using var app = new App(s => s.AddSingleton<TimeProvider>(clock));
        using var cancel = new CancellationTokenSource();

        var first = OneAsync(() => _release.Task);
        var cancelled = OneAsync(() => Task.CompletedTask, cancel.Token);
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled);
        var late = OneAsync(() => Task.CompletedTask);
        clock.Advance(TimeSpan.FromSeconds(30));
        app.Logs.Logged(LogLevel.Warning).Once();
        clock.Advance(TimeSpan.FromSeconds(30));
        await Assert.ThrowsAsync<TimeoutException>(() => late);
        _release.SetException(new IOException());
        await Assert.ThrowsAsync<IOException>(() => first);

        await OneAsync(() => Task.CompletedTask);
        Assert.Equal(2, _entered);
    }

    [Fact]
    public async Task Calls_from_inside_share_their_callers_slot_one_at_a_time()
    {
        await OneAsync(async () =>
        {
            Task[] inner = [OneAsync(() => _release.Task), OneAsync(() => OneAsync(() => Task.CompletedTask))];
            Assert.Equal(2, _entered);
            _release.SetResult();
            await Task.WhenAll(inner);
        });

        Assert.Equal((4, 5), (_entered, Depth(5)));
    }

    [Fact]
    public async Task Work_that_a_call_leaves_running_keeps_the_slot()
    {
        Task left = null;
        await OneAsync(() => Task.FromResult(left = OneAsync(() => _release.Task)));

        var next = OneAsync(() => Task.CompletedTask);
        Assert.Equal(2, _entered);
        _release.SetResult();
        await Task.WhenAll(left, next);
    }

    [Fact]
    public async Task An_enumeration_holds_its_slot_until_it_is_disposed()
    {
        var first = ItemsAsync().GetAsyncEnumerator();
        await first.MoveNextAsync();

        var second = ItemsAsync().CountAsync().AsTask();
        Assert.Equal(1, _entered);
        await first.DisposeAsync();

        Assert.Equal(2, await second);
    }

    [Transactional, ConcurrencyLimit("${Feeders}")]
    private async Task FeedAsync()
    {
        Interlocked.Increment(ref _entered);
        await _release.Task;
    }

    [ConcurrencyLimit(1, MaxWait = "1m")]
    private async Task OneAsync(Func<Task> work, CancellationToken token = default)
    {
        Interlocked.Increment(ref _entered);
        await work();
    }

    [ConcurrencyLimit(1)]
    private static int Depth(int left) => left == 0 ? 0 : 1 + Depth(left - 1);

    [ConcurrencyLimit(1)]
    private async IAsyncEnumerable<int> ItemsAsync()
    {
        _entered++;
        await Task.Yield();
        yield return 1;
        yield return 2;
    }
}
