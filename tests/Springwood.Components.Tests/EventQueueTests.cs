using System.Collections.Concurrent;
using System.Diagnostics;

namespace Springwood.Components.Tests;

public sealed class EventQueueTests : Scene
{
    private const string Workers = "Springwood:Components:EventQueueWorkers";
    private const string Size = "Springwood:Components:EventQueueSize";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData(Workers, null, 4)]
    [InlineData(Workers + ":Default", null, 4)]
    [InlineData(Workers + ":Audit", "audit", 4)]
    [InlineData(Workers + ":audit", null, 1)]
    public async Task A_setting_gives_a_queue_several_workers(string setting, string? name, int expected)
    {
        Settings[setting] = "4";
        await using var provider = Build(null);
        var bus = provider.GetService<EventBuses>()[name];
        var release = new TaskCompletionSource();
        int begun = 0;
        using var subscription = Concurrently<int>(bus, _ =>
        {
            Interlocked.Increment(ref begun);
            return release.Task;
        });

        await Task.WhenAll(Enumerable.Range(0, 10).Select(number => bus.EnqueueAsync(number)));
        Eventually.True(() => begun >= expected, "the workers");
        await Task.Delay(50);
        int atOnce = begun;
        release.SetResult();
        await provider.StopComponentsAsync();

        Assert.Equal((expected, 10), (atOnce, begun));
    }

    [Fact]
    public async Task Subscribers_that_take_turns_keep_the_order_of_the_queue_and_the_others_that_of_each_key()
    {
        Settings[Workers] = "8";
        Settings[Size] = "64";
        await using var provider = Build(null);
        var bus = provider.GetService<EventBuses>()[null];
        ConcurrentQueue<Page> concurrent = [], inTurns = [];
        using var first = Concurrently<Page>(bus, async page =>
        {
            await Task.Delay(page.Number % 7 == 0 ? 2 : 0);
            concurrent.Enqueue(page);
        });
        using var second = bus.Subscribe<Page>(async (page, _) =>
        {
            await Task.Yield();
            inTurns.Enqueue(page);
        });
        var random = new Random(1);
        Page[] sent = [.. Enumerable.Range(0, 2000).Select(number => new Page(number, $"key {random.Next(12)}"))];

        foreach (var page in sent)
        {
            await bus.EnqueueAsync(page);
        }

        await provider.StopComponentsAsync().WaitAsync(Patience);

        Assert.Equal(sent, inTurns);
        Assert.NotEqual(sent, concurrent);
        Assert.Equal(sent.OrderBy(page => page.OrderKey), concurrent.OrderBy(page => page.OrderKey));
    }

    [Fact]
    public async Task Events_that_wait_behind_their_key_occupy_no_worker_and_are_counted_if_the_shutdown_times_out()
    {
        Settings[Workers] = "2";
        using var logs = LogCapture.Start();
        await using var provider = Services().AddLogging(logging => logging.AddCapture(logs)).BuildSpringwoodProvider();
        var bus = provider.GetService<EventBuses>()[null];
        var begun = new ConcurrentQueue<string>();
        using var subscription = Concurrently<Page>(bus, page =>
        {
            begun.Enqueue(page.OrderKey);
            return new TaskCompletionSource().Task;
        });

        foreach (string key in (string[])["stuck", "stuck", "stuck", "free"])
        {
            await bus.EnqueueAsync(new Page(0, key));
        }

        Eventually.True(() => begun.Count == 2, "both keys");
        await provider.StopComponentsAsync(new CancellationToken(canceled: true));

        Assert.Equal(["free", "stuck"], begun.Order());
        logs.Logged(LogLevel.Error).WithValue("lost", 2).Once();
    }

    [Fact]
    public async Task An_ordered_event_that_a_subscriber_adds_to_a_full_queue_does_not_overtake()
    {
        Settings[Size] = "1";
        await using var provider = Build(null);
        var bus = provider.GetService<EventBuses>()[null];
        var seen = new ConcurrentQueue<int>();
        using var subscription = Concurrently<Page>(bus, async page =>
        {
            foreach (int next in page.Number == 0 ? (int[])[1, 2, 3] : [])
            {
                await bus.EnqueueAsync(page with { Number = next });
            }

            seen.Enqueue(page.Number);
        });

        await bus.EnqueueAsync(new Page(0, "key"));
        await provider.StopComponentsAsync();

        Assert.Equal([0, 1, 2, 3], seen);
    }

    [Theory]
    [InlineData("full", true)]
    [InlineData("full", false)]
    [InlineData("draining", true)]
    [InlineData("draining", false)]
    [InlineData("closed", true)]
    [InlineData("closed", false)]
    public async Task A_subscriber_can_enqueue_its_next_page_without_end_of_stack(string state, bool isConcurrent)
    {
        const int Pages = 3000;
        Settings[Size] = "1";
        await using var provider = Build(null);
        var buses = provider.GetService<EventBuses>();
        var bus = buses[null];

        // Else the pages may run on this test's stack, which xunit starts on top of that of the test before it.
        var start = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        int handled = 0;
        int deepest = 0;
        using var subscription = bus.Subscribe(new(typeof(int), async (page, _, token) =>
        {
            await start.Task;
            handled++;
            deepest = Math.Max(deepest, handled % 1000 == 0 ? new StackTrace().FrameCount : 0);
            if (handled == Pages)
            {
                done.SetResult();
                return;
            }

            await bus.EnqueueAsync((int)page + 1, token);
        })
        {
            TakesTurnsBy = isConcurrent ? null : this,
        });
        await (state == "closed" ? buses.DrainAsync() : Task.CompletedTask);

        var first = bus.EnqueueAsync(1);
        await bus.EnqueueAsync("fills the queue");
        var draining = state == "draining" ? buses.DrainAsync() : Task.CompletedTask;
        start.SetResult();
        await Task.WhenAll(first, draining, state == "full" ? done.Task : Task.CompletedTask).WaitAsync(Patience);

        Assert.Equal(Pages, handled);
        Assert.InRange(deepest, 1, 1000);
    }

    [Fact]
    public async Task A_subscriber_can_publish_its_next_page_deeper_than_one_stack()
    {
        await using var provider = Build(null);
        var bus = provider.GetService<EventBuses>()[null];
        int last = 0;
        using var subscription = Concurrently<int>(
            bus, page => (last = page) < 1000 ? bus.PublishAsync(page + 1) : Task.CompletedTask);
        Task publishing = null;
        var thread = new Thread(() => publishing = bus.PublishAsync(1), maxStackSize: 256 * 1024);

        thread.Start();
        thread.Join();
        await publishing.WaitAsync(Patience);

        Assert.Equal(1000, last);
    }

    [Fact]
    public async Task A_wait_for_room_can_be_cancelled()
    {
        Settings[Size] = "1";
        await using var provider = Build(null);
        var bus = provider.GetService<EventBuses>()[null];
        var release = new TaskCompletionSource();
        using var subscription = Concurrently<int>(bus, number => release.Task.ContinueWith(_ => Journal.Add($"{number}")));
        await bus.EnqueueAsync(1);
        await bus.EnqueueAsync(2);
        using var cancel = new CancellationTokenSource();

        var waiting = bus.EnqueueAsync(3, cancel.Token);
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        release.SetResult();
        await provider.StopComponentsAsync();

        Assert.Equal("1, 2", $"{Journal}");
    }

    [Fact]
    public void Workers_that_are_no_number_are_refused_and_those_of_an_unknown_bus_are_a_warning()
    {
        using var logs = LogCapture.Start();
        Settings[Workers + ":adit"] = "many";

        using var provider = Build(null);

        Assert.Contains("EventQueueWorkers:adit names a bus", logs.Logged(LogLevel.Warning).Once().Message);
        Assert.Contains(
            "must be a number above 0",
            Assert.Throws<InvalidOperationException>(() => provider.GetService<EventBuses>()["adit"]).Message);
    }

    private static IDisposable Concurrently<T>(EventBus bus, Func<T, Task> handle) =>
        bus.Subscribe(new(typeof(T), (@event, _, _) => new(handle((T)@event))));

    private sealed record Page(int Number, string OrderKey) : IOrderedEvent;
}
