using System.Collections.Concurrent;
using System.Diagnostics.Tracing;

namespace Springwood.Components.Tests;

/// <summary>A registration that works without Springwood works with it.</summary>
public sealed class AdoptionTests : Scene
{
    private static readonly Uri Address = new("http://127.0.0.1:1/");

    private interface IHandler<T>
    {
        string Handle();
    }

    private interface IGuarded;

    private interface IClient
    {
        Uri Address { get; }
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(4, true)]
    [InlineData(200, false)]
    [InlineData(200, true)]
    public void A_transient_factory_may_resolve_its_own_service(int depth, bool isProcessed)
    {
        int left = depth;
        var services = Services().AddTransient(scope => new Link(--left > 0 ? scope.GetService<Link>() : null));
        using var provider = (isProcessed ? services.AddSingleton<Anything>() : services).BuildSpringwoodProvider();

        Assert.Equal(depth, provider.GetService<Link>().Length);
    }

    [Theory]
    [InlineData(Transient)]
    [InlineData(Scoped)]
    [InlineData(Singleton)]
    public void A_factory_that_never_stops_is_a_cycle_also_on_a_small_stack(ServiceLifetime lifetime)
    {
        var services = Services().AddSingleton<Anything>();
        services.Add(new(typeof(Link), scope => new Link(scope.GetService<Link>()), lifetime));
        using var provider = services.BuildSpringwoodProvider();
        Exception failure = null;

        var thread = new Thread(() => failure = Record.Exception(provider.GetService<Link>), maxStackSize: 512 * 1024);
        thread.Start();
        thread.Join();

        Assert.StartsWith("There is a cycle", failure.Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_open_decorator_leaves_a_service_plain_that_it_does_not_fit(bool isOpen)
    {
        var services = isOpen
            ? Services().AddTransient(typeof(IHandler<>), typeof(Handler<>))
            : Services().AddTransient<IHandler<Secret>, Handler<Secret>>().AddTransient<IHandler<string>, Handler<string>>()
                .AddTransient<IHandler<List<int>>, Handler<List<int>>>();
        services.AddDecorator(typeof(IHandler<>), typeof(Guard<>)).AddDecorator(typeof(IHandler<>), typeof(Batch<>));
        using var provider = services.BuildSpringwoodProvider();

        Assert.Equal("guarded plain", provider.GetService<IHandler<Secret>>().Handle());
        Assert.Equal("batched plain", provider.GetService<IHandler<List<int>>>().Handle());
        Assert.IsType<Handler<string>>(provider.GetService<IHandler<string>>());
    }

    [Theory]
    [InlineData("typed client", true)]
    [InlineData("typed client", false)]
    [InlineData("typed client with an interface", true)]
    [InlineData("typed client with an interface", false)]
    public async Task A_component_is_made_by_the_typed_client_of_its_own_class(string registration, bool isEarlier)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ApplicationName = ApplicationName });
        var services = (isEarlier ? builder : Prepare(builder, typeof(Typed))).Services;
        _ = registration switch
        {
            "typed client" => services.AddHttpClient<Typed.Client>(http => http.BaseAddress = Address).Services,
            _ => services.AddHttpClient<IClient, Typed.Client>(http => http.BaseAddress = Address).Services,
        };
        using var host = (isEarlier ? Prepare(builder, typeof(Typed)) : builder).Build();

        await host.StartAsync();

        Assert.Equal("started", Journal.ToString());
        Assert.Equal(Address, host.Services.GetService<Typed.Client>().Address);
        Assert.Equal(Address, host.Services.GetService<IClient>().Address);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_container_compiles_a_service_that_depends_on_a_processed_open_generic(bool isInChild)
    {
        using var events = new Realizations();
        var services = Services().AddSingleton<Handlers>().AddTransient(typeof(IHandler<>), typeof(Other<>))
            .AddScoped(typeof(IHandler<>), typeof(Handler<>)).AddKeyedTransient(typeof(IHandler<>), "key", typeof(Handler<>))
            .AddTransient(typeof(Middle<>)).AddTransient<Consumer>();
        await using var parent = services.BuildSpringwoodProvider(new() { ValidateOnBuild = true, ValidateScopes = true });
        var provider = isInChild ? await parent.CreateChildAsync(child => child.AddTransient<Consumer>()) : parent;
        using var scope = provider.CreateScope();

        Consumer[] made = [.. Enumerable.Range(0, 3).Select(_ => scope.ServiceProvider.GetService<Consumer>())];

        Eventually.True(() => events.HasCompiled(typeof(Consumer)), "the container has compiled the service");
        Assert.Same(made[0].One, scope.ServiceProvider.GetService<Consumer>().One);
        Assert.Equal(["other", "plain"], made[0].Middle.All.Select(handler => handler.Handle()));
        Assert.Contains("Handler", Journal.ToString());
    }

    private sealed class Link(Link next)
    {
        public int Length => 1 + (next?.Length ?? 0);
    }

    private sealed class Anything : IComponentPostProcessor;

    private sealed class Secret : IGuarded;

    private sealed class Handler<T> : IHandler<T>
    {
        public string Handle() => "plain";
    }

    private sealed class Other<T> : IHandler<T>
    {
        public string Handle() => "other";
    }

    private sealed class Guard<T>(IHandler<T> inner) : IHandler<T>
        where T : IGuarded
    {
        public string Handle() => $"guarded {inner.Handle()}";
    }

    private sealed class Batch<T>(IHandler<List<T>> inner) : IHandler<List<T>>
    {
        public string Handle() => $"batched {inner.Handle()}";
    }

    private sealed record Middle<T>(IEnumerable<IHandler<T>> All);

    private sealed record Consumer(IHandler<string> One, Middle<Uri> Middle, [FromKeyedServices("key")] IHandler<int> Keyed);

    private sealed class Handlers(Journal journal) : IComponentPostProcessor
    {
        public bool AppliesTo(ComponentInfo component) => component.ImplementationType.Name is "Handler`1" or "Other`1";

        public object AfterInitialization(object instance, ComponentInfo component)
        {
            journal.Add(component.Name);
            return instance;
        }
    }

    private sealed class Realizations : EventListener
    {
        private readonly ConcurrentQueue<string> _compiled = new();

        public bool HasCompiled(Type service) => _compiled.Contains(service.ToString());

        protected override void OnEventSourceCreated(EventSource eventSource)
        {
            if (eventSource.Name == "Microsoft-Extensions-DependencyInjection")
            {
                EnableEvents(eventSource, EventLevel.Verbose);
            }
        }

        protected override void OnEventWritten(EventWrittenEventArgs eventData)
        {
            if (eventData.EventName == "DynamicMethodBuilt")
            {
                _compiled.Enqueue((string)eventData.Payload[0]);
            }
        }
    }

    private static class Typed
    {
        [Component]
        public sealed class Client(HttpClient http) : IClient
        {
            public Uri Address => http.BaseAddress;

            [Inject]
            private Journal Journal { get; set; }

            [PostConstruct]
            private void Start() => Journal.Add("started");
        }
    }
}
