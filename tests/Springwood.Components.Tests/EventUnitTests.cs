using Autofac.Extensions.DependencyInjection;

namespace Springwood.Components.Tests;

/// <summary>An event's unit is made on first use. It must behave as one that was made at the start.</summary>
public sealed class EventUnitTests : Scene
{
    [Fact]
    public async Task It_starts_with_the_publishers_values_of_that_moment_and_never_writes_back()
    {
        await using var provider = Build(typeof(Shapes));
        var (bus, release) = (BusOf(provider), new TaskCompletionSource());
        using var subscription = bus.Subscribe<string>(async (_, _) =>
        {
            await release.Task;
            Mdc.Enrich("inner", 1);
            Journal.Add(Mdc.Current.ToString());
        });
        using var unit = Mdc.Begin();
        Mdc.Enrich("step", "before");

        var publishing = bus.PublishAsync("go");
        Mdc.Enrich("step", "after");
        release.SetResult();
        await publishing;

        Assert.Matches(@"^step=before, runId=\w+, inner=1$", Journal.ToString());
        Assert.Equal("step=after", Mdc.Current.ToString());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Work_that_outlives_it_has_none_of_its_values_and_cannot_reach_the_publishers(bool enriches)
    {
        await using var provider = Build(typeof(Shapes));
        var (bus, release) = (BusOf(provider), new TaskCompletionSource());
        Task<string> later = null;
        using var subscription = bus.Subscribe<string>((_, token) =>
        {
            Mdc.Enrich("early", enriches ? 1 : null);
            later = release.Task.ContinueWith(
                _ =>
                {
                    Mdc.Enrich("late", 1);
                    return Mdc.Current.ToString();
                },
                TaskScheduler.Default);
            return Task.CompletedTask;
        });
        using var unit = Mdc.Begin();
        Mdc.Enrich("requestId", "r");

        await bus.PublishAsync("go");
        release.SetResult();

        Assert.Equal("late=1", await later);
        Assert.Equal("requestId=r", Mdc.Current.ToString());
    }

    [Fact]
    public async Task It_leaves_nothing_behind_when_the_flow_is_suppressed()
    {
        await using var provider = Build(typeof(Shapes));
        MdcScope neverEnded;
        using var subscription = BusOf(provider).Subscribe<string>((_, _) =>
        {
            neverEnded = Mdc.Push("left", "open");
            Journal.Add(Mdc.Current.ToString());
            return Task.CompletedTask;
        });

        using (ExecutionContext.SuppressFlow())
        {
            Assert.True(BusOf(provider).PublishAsync("go").IsCompletedSuccessfully);
            Assert.Empty(Mdc.Current);
        }

        Assert.Matches(@"^runId=\w+, left=open$", Journal.ToString());
    }

    [Fact]
    public async Task Each_shape_of_method_is_called_and_waited_for()
    {
        await using var provider = Build(typeof(Shapes));

        await BusOf(provider).PublishAsync(7);

        Assert.Equal("void 7, static 7, result 7, token 7, value 7, value token 7, value result 7, derived 7", Journal.ToString());
    }

    [Fact]
    public async Task Cancellation_between_subscribers_reaches_the_publisher_and_frees_the_turn()
    {
        await using var provider = Build(typeof(Shapes));
        using var cancel = new CancellationTokenSource();
        var bus = BusOf(provider);
        using var first = bus.Subscribe<string>((_, _) => cancel.CancelAsync());
        using var second = bus.Subscribe<string>((text, _) => Task.Run(() => Journal.Add(text), CancellationToken.None));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => bus.PublishAsync("cut short", cancel.Token));
        await bus.PublishAsync("whole");

        Assert.Equal("whole", Journal.ToString());
    }

    [Fact]
    public async Task A_component_reaches_what_it_depends_on_as_it_starts_and_as_it_is_destroyed()
    {
        await Build(typeof(Farewell)).DisposeAsync();

        Assert.Equal("hello, 1", Journal.ToString());
    }

    [Fact]
    public async Task It_does_so_in_Autofac_too()
    {
        var builder = HostOf(typeof(Farewell));
        builder.ConfigureContainer(new AutofacServiceProviderFactory());

        await using (var host = (IAsyncDisposable)builder.Build())
        {
            await ((IHost)host).StartAsync();
            await ((IHost)host).StopAsync();
        }

        Assert.Equal("hello, 1", Journal.ToString());
    }

    private static EventBus BusOf(IServiceProvider provider) => provider.GetService<EventBuses>()[null];

    private static class Farewell
    {
        [Component, DependsOn(typeof(Hearer))]
        public sealed class Speaker(IEventBus bus)
        {
            [PostConstruct]
            private Task Open() => bus.PublishAsync("hello");

            [PreDestroy]
            private Task Close() => bus.PublishAsync(1);
        }

        [Component]
        public sealed class Hearer(Journal journal)
        {
            [Subscribe]
            private void On(IComparable said) => journal.Add($"{said}");
        }
    }

    private static class Shapes
    {
        public abstract class Base
        {
            [Subscribe(Order = 8)]
            protected abstract void Overridden(int number);
        }

        [Component]
        public sealed class Listener(Journal journal) : Base
        {
            private static readonly AsyncLocal<Journal> Shared = new();

            protected override void Overridden(int number) => journal.Add($"derived {number}");

            [Subscribe(Order = 2)]
            private static void Static(IComparable number) => Shared.Value.Add($"static {number}");

            [Subscribe(Order = 1)]
            private void Void(int number) => (Shared.Value = journal).Add($"void {number}");

            [Subscribe(Order = 3)]
            private Task<bool> WithResult(int number) => LaterAsync($"result {number}");

            [Subscribe(Order = 4)]
            private async Task WithToken(int number, CancellationToken token) =>
                await LaterAsync($"token {number}").WaitAsync(token);

            [Subscribe(Order = 5)]
            private async ValueTask Value(int number) => await LaterAsync($"value {number}");

            [Subscribe(Order = 6)]
            private async ValueTask ValueWithToken(int number, CancellationToken token) =>
                await LaterAsync($"value token {number}").WaitAsync(token);

            [Subscribe(Order = 7)]
            private async ValueTask<bool> ValueWithResult(int number) => await LaterAsync($"value result {number}");

            private async Task<bool> LaterAsync(string line)
            {
                await Task.Yield();
                journal.Add(line);
                return true;
            }
        }
    }
}
