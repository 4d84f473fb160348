using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;

namespace Springwood.Components.Tests;

public sealed class ScopeTests : Scene
{
    private static readonly AsyncLocal<string> Tenant = new();

    [Fact]
    public async Task A_singletons_func_gives_the_current_units_service_and_is_an_error_outside_one()
    {
        await using var provider = Build(typeof(Desks));
        await using var other = Build(typeof(Desks));
        var desk = provider.GetService<Desks.Desk>();
        List<Desks.Basket> baskets = [];
        Task afterwards = null;
        var ended = new TaskCompletionSource();
        for (int i = 0; i < 2; i++)
        {
            await using var scope = provider.CreateAsyncScope();
            using var unit = Mdc.Begin(scope.ServiceProvider);
            baskets.Add(await Task.Run(() => desk.Current));
            Assert.Same(scope.ServiceProvider.GetService<Desks.Basket>(), baskets[i]);
            Assert.Same(baskets[i], desk.Clerk().Basket);
            Assert.Same(baskets[i], desk.Helper.Basket());
            Assert.Throws<InvalidOperationException>(() => other.GetService<Desks.Desk>().Current);
            afterwards = ended.Task.ContinueWith(_ => desk.Current, TaskScheduler.Default);
        }

        ended.SetResult();

        Assert.NotSame(baskets[0], baskets[1]);
        Assert.Contains("called outside any", Assert.Throws<InvalidOperationException>(() => desk.Current).Message);
        await Assert.ThrowsAsync<InvalidOperationException>(() => afterwards);
    }

    [Fact]
    public async Task An_event_and_a_job_each_give_their_own_and_dispose_it()
    {
        await using var provider = Build(typeof(Desks));

        await provider.GetService<IEventBus>().PublishAsync("event");
        await provider.GetService<ScheduledJobs>().All[0].RunAsync();

        Assert.Equal("event True, basket gone, job True, basket gone", Journal.ToString());
    }

    [Fact]
    public async Task A_scope_has_one_instance_for_each_id_and_destroys_it_only_after_its_last_user()
    {
        await using var provider = TenantServices(typeof(Tenants)).BuildSpringwoodProvider(new() { ValidateScopes = true });
        var scopes = provider.GetService<ComponentScopes>();
        var books = await Task.WhenAll(Enumerable.Range(0, 40).Select(i => Task.Run(() => LedgerOf(provider, $"t{i % 2}"))));
        Tenant.Value = "t0";
        var request = provider.CreateAsyncScope();
        Assert.Same(books[0], request.ServiceProvider.GetService<Tenants.Ledger>());
        Assert.Same(books[0], provider.GetService<Tenants.Auditor>().Ledger());

        Assert.True(await scopes.EndAsync("tenant", "t0"));
        Assert.Equal("", Journal.ToString());
        await request.DisposeAsync();

        Assert.Equal(2, books.Distinct().Count());
        Assert.Equal("ledger t0 gone, pen gone", Journal.ToString());
        Assert.False(await scopes.EndAsync("tenant", "t0"));
        Assert.NotSame(books[0], LedgerOf(provider, "t0"));
    }

    [Theory]
    [InlineData("false")]
    [InlineData("true")]
    public void One_job_that_serves_two_tenants_gets_the_object_of_each(string isPortable)
    {
        Settings["Springwood:Components:Portable"] = isPortable;
        using var provider = TenantServices(typeof(Tenants)).BuildSpringwoodProvider();
        using var job = provider.CreateScope();

        Tenant.Value = "t0";
        var first = job.ServiceProvider.GetService<Tenants.Ledger>();
        Tenant.Value = "t1";

        Assert.NotSame(first, job.ServiceProvider.GetService<Tenants.Ledger>());
    }

    [Fact]
    public void An_idle_scope_ends_and_the_rest_end_before_the_singletons()
    {
        var time = new FakeTimeProvider();
        var provider =
            TenantServices(typeof(Tenants), TimeSpan.FromMinutes(20)).AddSingleton<TimeProvider>(time).BuildSpringwoodProvider();
        LedgerOf(provider, "idle");
        time.Advance(TimeSpan.FromMinutes(15));
        LedgerOf(provider, "busy");

        time.Advance(TimeSpan.FromMinutes(6));
        Assert.Equal("ledger idle gone, pen gone", Journal.ToString());
        provider.Dispose();

        Assert.Equal("ledger idle gone, pen gone, ledger busy gone, pen gone, auditor gone", Journal.ToString());
    }

    [Fact]
    public void No_current_id_too_many_an_unknown_name_and_a_captive_service_are_named()
    {
        using var provider = TenantServices(typeof(Tenants), maxCount: 1).BuildSpringwoodProvider();
        LedgerOf(provider, "a");

        Assert.Contains(
            "there is no current one", Assert.Throws<InvalidOperationException>(() => LedgerOf(provider, null)).Message);
        Assert.Contains("maxCount", Assert.Throws<InvalidOperationException>(() => LedgerOf(provider, "b")).Message);
        Assert.Contains("which nothing defines", Failure(typeof(Tenants)));
        Assert.Contains(
            "lives as long as its tenant, and would hold the scoped",
            Assert.Throws<InvalidOperationException>(() => TenantServices(typeof(Captive)).BuildSpringwoodProvider()).Message);
    }

    [Fact]
    public async Task A_session_keeps_its_cart_across_requests_until_its_user_leaves()
    {
        var builder = Prepare(
            WebApplication.CreateSlimBuilder(new WebApplicationOptions { ApplicationName = ApplicationName }), typeof(Shop));
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Services.AddDataProtection().Services.AddSingleton<Microsoft.AspNetCore.DataProtection.IDataProtectionProvider>(
            new Microsoft.AspNetCore.DataProtection.EphemeralDataProtectionProvider());

        // <snippet scopes-session>
        builder.Services.AddDistributedMemoryCache().AddSession().AddHttpContextAccessor();
        builder.Services.AddComponentScope("session", SessionId, idleTimeout: TimeSpan.FromMinutes(20));

        var app = builder.Build();
        app.UseSession();
        app.MapPost("/cart/{item}", (string item, Shop.Cart cart) => cart.Add(item));
        app.MapPost("/leave", (HttpContext http, ComponentScopes scopes) => scopes.EndAsync("session", http.Session.Id));

        static string SessionId(IServiceProvider services)
        {
            var session = services.GetRequiredService<IHttpContextAccessor>().HttpContext?.Session;
            session?.SetInt32("open", 1);       // ASP.NET Core keeps only a session that holds something
            return session?.Id;
        }
        // </snippet>

        await using var running = app;
        await app.StartAsync();
        using var ann = NewBrowser();
        using var bob = NewBrowser();

        Assert.Equal(
            ["1", "2", "1"], [await PostAsync(ann, "cart/a"), await PostAsync(ann, "cart/b"), await PostAsync(bob, "cart/c")]);
        Assert.Equal("true", await PostAsync(ann, "leave"));
        Eventually.True(() => Journal.ToString() == "a b", "the cart is destroyed");
        Assert.Equal("1", await PostAsync(ann, "cart/d"));

        HttpClient NewBrowser() =>
            new(new SocketsHttpHandler { UseProxy = false, CookieContainer = new CookieContainer() })
            {
                BaseAddress = new(
                app.Urls.Single())
            };

        static async Task<string> PostAsync(HttpClient client, string path) =>
            await (await client.PostAsync(path, null)).Content.ReadAsStringAsync();
    }

    [Fact]
    public async Task An_object_made_by_hand_is_injected_processed_and_initialized_and_never_destroyed()
    {
        var services = Build(typeof(ByHand));

        // <snippet components-initialize>
        var walk = services.Initialize(new Walk("Hugo"));       // or InitializeAsync
        // </snippet>

        Assert.Contains(
            "InitializeAsync", Assert.Throws<InvalidOperationException>(() => services.Initialize(new Run())).Message);
        await services.InitializeAsync(new Run());
        await services.DisposeAsync();

        Assert.Same(Journal, walk.Journal);
        Assert.Equal("before Walk, Hugo starts, after Walk, run starts", Journal.ToString());
    }

    [Fact]
    public void That_needs_no_other_component()
    {
        using var provider = Services().BuildSpringwoodProvider();

        provider.Initialize(new Walk("Rex"));

        Assert.Equal("Rex starts", Journal.ToString());
    }

    [Fact]
    public void The_func_of_an_object_that_the_root_has_initialized_gives_the_current_units_service()
    {
        using var provider = Build(typeof(Desks));
        var porter = provider.Initialize(new Porter());
        using var scope = provider.CreateScope();
        using var unit = Mdc.Begin(scope.ServiceProvider);

        Assert.Same(scope.ServiceProvider.GetService<Desks.Basket>(), porter.Basket());
        Assert.Same(porter.Basket(), provider.Inject(new Porter()).Basket());
    }

    [Fact]
    public void Advice_on_whatever_a_tenant_has_made_takes_the_services_of_each_request()
    {
        using var provider = TenantServices(typeof(Guards)).AddScoped<Guards.Visit>().AddTransient(_ => new Guards.Whistle())
            .Advise<IDog>(new VisitedAttribute()).BuildSpringwoodProvider();
        Tenant.Value = "north";
        for (int i = 0; i < 2; i++)
        {
            using var request = provider.CreateScope();
            using var unit = Mdc.Begin(request.ServiceProvider);

            request.ServiceProvider.GetService<IDog>().Bark();

            Assert.Equal(["Bark", "Blow"], request.ServiceProvider.GetService<Guards.Visit>().Calls);
        }
    }

    private static Tenants.Ledger LedgerOf(IServiceProvider provider, string tenant)
    {
        Tenant.Value = tenant;
        using var request = provider.CreateScope();
        return request.ServiceProvider.GetRequiredService<Tenants.Ledger>();
    }

    private IServiceCollection TenantServices(Type scene, TimeSpan? idle = null, int maxCount = 100) =>
        Services(scene).AddComponentScope("tenant", _ => Tenant.Value, idle, maxCount);

    internal sealed class Walk(string dog) : IDisposable
    {
        [Inject]
        public Journal Journal { get; private set; }

        public void Dispose() => Journal.Add("disposed");

        [PostConstruct]
        private void Start() => Journal.Add($"{dog} starts");
    }

    internal sealed class Porter
    {
        [Inject]
        public Func<Desks.Basket> Basket { get; set; }
    }

    internal sealed class VisitedAttribute : AspectAttribute
    {
        protected override void Before(Invocation call) =>
            Advice.GetService<Guards.Visit>(call.Instance).Calls.Add(call.Method.Name);
    }

    internal static class Guards
    {
        public sealed class Visit
        {
            public List<string> Calls { get; } = [];
        }

        public sealed class Whistle
        {
            private readonly string _tone = "high";

            [Visited]
            public string Blow() => _tone;
        }

        [Component(Scope = "tenant")]
        public sealed class Guard(Whistle whistle) : IDog
        {
            public string Bark() => whistle.Blow();
        }
    }

    internal sealed class Run
    {
        [Inject]
        private Journal Journal { get; set; }

        [PostConstruct]
        private async Task StartAsync()
        {
            await Task.Yield();
            Journal.Add("run starts");
        }
    }

    internal static class ByHand
    {
        [Component]
        public sealed class Watcher(Journal journal) : IComponentPostProcessor
        {
            public bool AppliesTo(ComponentInfo component) => component.ImplementationType == typeof(Walk);

            public object BeforeInitialization(object instance, ComponentInfo component) => Note("before", instance);

            public object AfterInitialization(object instance, ComponentInfo component) => Note("after", instance);

            private object Note(string when, object instance)
            {
                journal.Add($"{when} {instance.GetType().Name}");
                return instance;
            }
        }
    }

    internal static class Desks
    {
        [Component(Lifetime = Scoped)]
        public sealed class Basket(Journal journal) : IDisposable
        {
            public void Dispose() => journal.Add("basket gone");
        }

        [Component(Lifetime = Transient)]
        public sealed record Clerk(Basket Basket);

        [Component(Lifetime = Transient)]
        public sealed record Helper(Func<Basket> Basket);

        // <snippet scopes-func>
        [Component]                                             // a singleton
        public sealed partial class Desk(Func<Basket> basket)
        {
            public Basket Current => basket();                  // that of this request, job or message
        }
        // </snippet>

        public sealed partial class Desk
        {
            [Inject]
            public Func<Clerk> Clerk { get; set; }

            [Inject]
            public Helper Helper { get; set; }

            [Inject]
            public Journal Journal { get; set; }

            [Subscribe]
            private void On(string what) => Journal.Add($"{what} {Current == basket()}");

            [Scheduled(Cron = "0 0 0 1 1 *")]
            private void Job() => On("job");
        }
    }

    internal static class Tenants
    {
        [Component(Lifetime = Transient)]
        public sealed class Pen(Journal journal) : IDisposable
        {
            public void Dispose() => journal.Add("pen gone");
        }

        [Component(Scope = "tenant")]
        public sealed class Ledger(Journal journal, Pen pen)
        {
            private readonly string _tenant = Tenant.Value;

            public Pen Pen => pen;

            [PreDestroy]
            private void Close() => journal.Add($"ledger {_tenant} gone");
        }

        [Component]
        public sealed class Auditor(Journal journal, Func<Ledger> ledger)
        {
            public Func<Ledger> Ledger => ledger;

            [PreDestroy]
            private void Leave() => journal.Add("auditor gone");
        }
    }

    internal static class Captive
    {
        [Component(Lifetime = Scoped)]
        public sealed class Connection;

        [Component(Scope = "tenant")]
        public sealed record Ledger(Connection Connection);
    }

    internal static class Shop
    {
        // <snippet scopes-cart>
        [Component(Scope = "session")]
        public sealed class Cart(Journal journal)
        {
            private readonly ConcurrentQueue<string> _items = new();       // two requests of a session may run at once

            public int Add(string item)
            {
                _items.Enqueue(item);
                return _items.Count;
            }

            [PreDestroy]
            private void Abandon() => journal.Add(string.Join(" ", _items));
        }
        // </snippet>
    }
}
