using System.Security.Claims;
using Autofac.Extensions.DependencyInjection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Springwood.Components.Tests;

public sealed class DispatchTests : Scene, IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("no unit", false)]
    [InlineData("no unit", true)]
    [InlineData("its own unit", false)]
    [InlineData("its own unit", true)]
    [InlineData("another scope's unit", false)]
    [InlineData("another scope's unit", true)]
    public async Task A_row_that_a_handler_only_adds_is_saved_with_the_publishers(string around, bool isTransactional)
    {
        await using var provider = WithDatabase(Services(typeof(Shop))).BuildSpringwoodProvider();
        await using var other = provider.CreateAsyncScope();
        await using var scope = provider.CreateAsyncScope();
        using var unit = around == "no unit" ? null : Mdc.Begin((around == "its own unit" ? scope : other).ServiceProvider);
        var till = scope.ServiceProvider.GetService<Shop.Till>();

        await (isTransactional ? till.SellInTransactionAsync("bone") : till.SellAsync("bone"));

        Assert.Equal(["bone", "receipt for bone"], Rows(provider));
    }

    [Fact]
    public async Task It_is_so_in_a_request_also_where_a_singleton_dispatches()
    {
        var builder = Prepare(WebApplication.CreateSlimBuilder(new WebApplicationOptions { Args = [] }), typeof(Shop));
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        WithDatabase(builder.Services);
        await using var app = builder.Build();
        var singletons = app.Services.GetService<IEventBus>();
        app.MapGet("/", async (Shop.Till till) =>
        {
            await singletons.DispatchAsync(new Sold("ball"));
            await till.SellAsync("bone");
        });
        await app.StartAsync();
        using var client = new HttpClient();

        await client.GetStringAsync(app.Urls.Single());

        Assert.Equal(["bone", "receipt for ball", "receipt for bone"], Rows(app.Services));
    }

    [Fact]
    public async Task A_singletons_bus_dispatches_in_the_scope_of_the_transaction_and_not_in_that_of_the_unit_around_it()
    {
        await using var provider = WithDatabase(Services(typeof(Shop))).BuildSpringwoodProvider();
        await using var other = provider.CreateAsyncScope();
        await using var scope = provider.CreateAsyncScope();
        using var unit = Mdc.Begin(other.ServiceProvider);

        await scope.ServiceProvider.GetService<Shop.Till>()
            .InTransactionAsync(() => provider.GetService<IEventBus>().DispatchAsync(new Sold("ball")));

        Assert.Equal(["receipt for ball"], Rows(provider));
    }

    [Theory]
    [InlineData("bone", "announced bone")]
    [InlineData("poison", "")]
    public async Task A_failure_rolls_back_and_a_subscriber_can_wait_for_the_commit(string item, string expected)
    {
        await using var provider = WithDatabase(Services(typeof(Shop))).BuildSpringwoodProvider();
        await using var scope = provider.CreateAsyncScope();

        await Record.ExceptionAsync(() => scope.ServiceProvider.GetService<Shop.Till>().SellInTransactionAsync(item));

        Assert.Equal((expected, expected == "" ? 0 : 2), ($"{Journal}", Rows(provider).Length));
    }

    [Fact]
    public async Task The_first_failure_reaches_the_caller_as_it_is_and_is_not_logged_and_the_rest_are_not_called()
    {
        using var logs = LogCapture.Start();
        await using var provider = Build(typeof(Plain));
        var failure = new IOException();

        Assert.Same(failure, await Record.ExceptionAsync(() => provider.GetService<IEventBus>().DispatchAsync(failure)));

        Assert.Equal("", $"{Journal}");
        logs.Logged(LogLevel.Error).Never();
    }

    [Fact]
    public async Task A_subscriber_has_the_callers_user_and_unit()
    {
        await using var provider = Build(typeof(Plain));
        var bus = provider.GetService<IEventBus>();
        using var unit = Mdc.Begin(provider);

        await Assert.ThrowsAsync<AccessDeniedException>(() => bus.DispatchAsync(new Sold("bone")));
        using (CurrentUser.Set(new ClaimsPrincipal(new ClaimsIdentity([new(ClaimTypes.Role, "keeper")], "test"))))
        {
            await bus.DispatchAsync(new Sold("bone"));
        }

        Assert.Equal("bone", Mdc.Get("sold"));
    }

    [Fact]
    public async Task It_waits_for_no_turn_not_even_that_of_its_own_caller()
    {
        await using var provider = Build(typeof(Plain));

        await provider.GetService<IEventBus>().PublishAsync(1);

        Assert.Equal("begin 1, begin 0, end 0, end 1", $"{Journal}");
    }

    [Fact]
    public async Task A_cycle_without_end_is_an_exception()
    {
        await using var provider = Build(typeof(Plain));

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
            () => provider.GetService<IEventBus>().DispatchAsync(new Version()));

        Assert.Contains("System.Version is dispatched 257 deep", refusal.Message);
    }

    [Fact]
    public async Task A_cancelled_one_calls_nobody()
    {
        await using var provider = Build(typeof(Plain));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => provider.GetService<IEventBus>().DispatchAsync(0, new CancellationToken(canceled: true)));

        Assert.Equal("", $"{Journal}");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_scope_reaches_through_a_singleton_subscriber_and_without_one_nobody_is_called(bool isAutofac)
    {
        var builder = HostOf(typeof(Relayed));
        if (isAutofac)
        {
            builder.ConfigureContainer(new AutofacServiceProviderFactory());
        }

        using var host = builder.Build();
        await host.StartAsync();
        using var scope = host.Services.CreateScope();

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
            () => host.Services.GetService<IEventBus>().DispatchAsync(new Sold("ball")));
        Assert.Equal("", $"{Journal}");
        await scope.ServiceProvider.GetKeyedService<IEventBus>("relay").DispatchAsync("bone");

        Assert.Matches(@"Basket\.On.*Take the IEventBus from the scope", refusal.Message);
        Assert.Equal(["bone"], scope.ServiceProvider.GetService<Relayed.Basket>().Items);
    }

    [Fact]
    public async Task From_a_childs_scope_it_reaches_the_same_objects_of_the_child_and_of_the_parent()
    {
        await using var parent = Build(typeof(Relayed));
        await using var child = await parent.CreateChildAsync(
            services => services.AddComponents(c => c.Add<Bag>(bag => bag.Lifetime = Scoped)));
        await using var scope = child.CreateAsyncScope();

        await scope.ServiceProvider.GetService<IEventBus>().DispatchAsync(new Sold("bone"));

        Assert.Equal(["bone"], scope.ServiceProvider.GetService<Relayed.Basket>().Items);
        Assert.Equal(["bone"], scope.ServiceProvider.GetService<Bag>().Items);
        Assert.Same(parent.GetService<IEventBus>(), child.GetService<IEventBus>());
    }

    [Fact]
    public async Task A_bus_of_ones_own_without_the_method_says_so()
    {
        IEventBus bus = new OwnBus();

        var refusal = await Assert.ThrowsAsync<NotSupportedException>(() => bus.DispatchAsync(1));

        Assert.Contains("OwnBus implements IEventBus without DispatchAsync", refusal.Message);
    }

    private static string[] Rows(IServiceProvider provider)
    {
        using var scope = provider.CreateScope();
        return [.. scope.ServiceProvider.GetService<Books>().Set<Row>().Select(row => row.Id).OrderBy(id => id)];
    }

    private IServiceCollection WithDatabase(IServiceCollection services)
    {
        string database = $"Data Source={_folder["books.db"]};Pooling=false";
        using (var books = new Books(new DbContextOptionsBuilder<Books>().UseSqlite(database).Options))
        {
            books.Database.EnsureCreated();
        }

        return services.AddScoped<Announcing>()
            .AddDbContext<Books>((scope, options) => options.UseSqlite(database).AddInterceptors(scope.GetService<Announcing>()))
            .AddTransactions<Books>();
    }

    internal sealed record Sold(string Item);

    internal sealed record Row(string Id);

    internal sealed class Books(DbContextOptions<Books> options) : DbContext(options)
    {
        public Queue<Sold> Events { get; } = [];

        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<Row>();
    }

    private sealed class Announcing(IEventBus bus) : SaveChangesInterceptor
    {
        public override async ValueTask<InterceptionResult<int>> SavingChangesAsync(
            DbContextEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default)
        {
            while (((Books)eventData.Context).Events.TryDequeue(out var sold))
            {
                await bus.DispatchAsync(sold, cancellationToken);
            }

            return result;
        }
    }

    private sealed class OwnBus : IEventBus
    {
        public Task PublishAsync(object @event, CancellationToken cancellationToken = default) => Task.CompletedTask;

        public Task EnqueueAsync(object @event, CancellationToken cancellationToken = default) => Task.CompletedTask;
    }

    internal sealed class Bag
    {
        public List<string> Items { get; } = [];

        [Subscribe]
        private void On(Sold sold) => Items.Add(sold.Item);
    }

    internal static class Shop
    {
        [Component(Lifetime = Scoped)]
        internal sealed class Till(Books books)
        {
            public Task SellAsync(string item)
            {
                books.Add(new Row(item));
                books.Events.Enqueue(new(item));
                return books.SaveChangesAsync();
            }

            [Transactional]
            public Task SellInTransactionAsync(string item) => SellAsync(item);

            [Transactional]
            public Task InTransactionAsync(Func<Task> work) => work();
        }

        [Component(Lifetime = Transient)]
        internal sealed class Receipts(Books books, Journal journal)
        {
            [Subscribe(Order = 1)]
            private async Task On(Sold sold)
            {
                await Task.Yield();
                books.Add(sold.Item == "poison" ? throw new IOException() : new Row($"receipt for {sold.Item}"));
            }

            [Subscribe(AfterCommit = true)]
            private void Announce(Sold sold) => journal.Add($"announced {sold.Item}");
        }
    }

    internal static class Plain
    {
        [Component]
        internal sealed class Clerk(Journal journal, IEventBus bus)
        {
            [Subscribe(Order = 1)]
            private static void Fail(Exception failure) => throw failure;

            [Subscribe, Authorized(Roles = "keeper")]
            private static void On(Sold sold) => Mdc.Enrich("sold", sold.Item);

            [Subscribe(Order = 2)]
            private void Later(Exception failure) => journal.Add("later");

            [Subscribe]
            private Task Again(Version same) => bus.DispatchAsync(same);

            [Subscribe]
            private async Task Count(int number)
            {
                journal.Add($"begin {number}");
                await (number > 0 ? bus.DispatchAsync(number - 1) : Task.CompletedTask);
                journal.Add($"end {number}");
            }
        }
    }

    private static class Relayed
    {
        [Component]
        public sealed class Relay(IEventBus bus, Journal journal)
        {
            [Subscribe("relay")]
            private Task On(string item) => bus.DispatchAsync(new Sold(item));

            [Subscribe(Order = -1)]
            private void First(Sold sold) => journal.Add("first");
        }

        [Component(Lifetime = Scoped)]
        public sealed class Basket
        {
            public List<string> Items { get; } = [];

            [Subscribe]
            private void On(Sold sold) => Items.Add(sold.Item);
        }
    }
}
