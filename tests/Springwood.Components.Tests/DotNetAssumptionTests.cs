using System.Diagnostics;
using System.Diagnostics.Tracing;
using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging.Console;
using Microsoft.Extensions.Logging.EventSource;
using Microsoft.Extensions.Options;

namespace Springwood.Components.Tests;

/// <summary>What components and hosts rely on, and .NET does not promise. A failure here means that .NET has changed.</summary>
public sealed class DotNetAssumptionTests : Scene
{
    [Fact]
    public void The_container_neither_keeps_nor_disposes_under_an_unknown_lifetime()
    {
        var services = new ServiceCollection().Add(new ServiceDescriptor(
            typeof(Loud), _ => new Loud(null, Journal), Untracked.Of(Singleton)));

        using (var provider = services.BuildServiceProvider())
        {
            Assert.NotSame(provider.GetService<Loud>(), provider.GetService<Loud>());
        }

        Assert.Equal("", Journal.ToString());
    }

    [Fact]
    public void The_container_closes_a_type_and_calls_a_constructor_that_are_made_up()
    {
        List<string> made = [];
        var hook = new HookedType(typeof(List<>), isKeyed: false, _ => (_, _) => made);
        using var provider = new ServiceCollection().AddTransient(typeof(IList<>), hook).BuildServiceProvider();

        Assert.Same(made, provider.GetService<IList<string>>());
        Assert.True(ContainerProbe.IsStockFit);
    }

    [Fact]
    public void The_container_leaves_a_class_that_cannot_be_closed_out_of_a_list()
    {
        var hook = new HookedType(typeof(List<>), isKeyed: false, _ => (_, _) => new List<string>());
        hook.HandOver(typeof(List<string>));
        using var provider = new ServiceCollection().AddTransient(typeof(IList<>), hook).BuildServiceProvider();

        Assert.Empty(provider.GetServices<IList<string>>());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_container_reads_a_constructor_as_it_is_built_only_if_it_validates(bool validates)
    {
        bool wasRead = false;
        var services = new ServiceCollection().Add(ContainerProbe.Descriptor(() => wasRead = true));

        using var provider = services.BuildServiceProvider(new ServiceProviderOptions { ValidateOnBuild = validates });

        Assert.Equal(validates, wasRead);
    }

    [Fact]
    public void The_container_asks_whether_each_class_is_abstract_as_it_is_built()
    {
        var type = new Asked();
        var services = new ServiceCollection().AddTransient(typeof(Dog), type);
        Assert.False(type.WasAsked);

        using var provider = services.BuildServiceProvider();

        Assert.True(type.WasAsked);
    }

    [Fact]
    public void Only_the_containers_root_scope_is_its_own_scope_factory()
    {
        using var provider = new ServiceCollection().BuildServiceProvider();
        using var scope = provider.CreateScope();

        Assert.Same(provider.GetService<IServiceProvider>(), provider.GetService<IServiceScopeFactory>());
        Assert.NotSame(scope.ServiceProvider.GetService<IServiceProvider>(), provider.GetService<IServiceScopeFactory>());
    }

    [Fact]
    public void The_container_names_a_scoped_service_that_it_refuses_at_the_root()
    {
        using var provider = new ServiceCollection().AddKeyedScoped<Dog>(KeyedService.AnyKey).BuildServiceProvider(true);

        Assert.Contains(nameof(Dog), Assert.Throws<InvalidOperationException>(() => provider.GetKeyedService<Dog>(1)).Message);
    }

    [Fact]
    public void TryAddEnumerable_knows_a_factorys_class_by_its_delegate()
    {
        IServiceCollection services = new ServiceCollection();
        services.Add(new(typeof(IDog), new Func<IServiceProvider, Dog>(_ => new()), Singleton));

        services.TryAddEnumerable(ServiceDescriptor.Singleton<IDog, Dog>());

        Assert.Single(services);
    }

    [Fact]
    public void A_typed_clients_factory_has_its_class_as_the_last_type_argument_of_its_closure()
    {
        var closure = new ServiceCollection().AddHttpClient<IDog, Dog>().Services
            .Single(descriptor => descriptor.ServiceType == typeof(IDog)).ImplementationFactory.Target.GetType();

        Assert.Equal(typeof(Dog), closure.GenericTypeArguments[^1]);
        Assert.Equal("Microsoft.Extensions.Http", closure.Assembly.GetName().Name);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_builder_announces_its_build_with_its_properties_and_then_its_host(bool isWeb)
    {
        IHostApplicationBuilder builder =
            isWeb ? WebApplication.CreateEmptyBuilder(new()) : Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton(Journal);
        using var first = DiagnosticListener.AllListeners.Subscribe(new Observer(builder, Journal, "older"));
        using var second = DiagnosticListener.AllListeners.Subscribe(new Observer(builder, Journal, "newer"));
        if (builder is WebApplicationBuilder web)
        {
            Microsoft.AspNetCore.Hosting.WebHostBuilderKestrelExtensions.UseKestrelCore(web.WebHost);
        }

        using IHost host = (builder as WebApplicationBuilder)?.Build() ?? ((HostApplicationBuilder)builder).Build();

        Assert.Equal("older services, newer services, older container, newer container, built, built", Journal.ToString());
    }

    [Fact]
    public async Task A_host_calls_its_lifetime_before_it_constructs_a_hosted_service_and_after_it_has_stopped_them()
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton(Journal).AddSingleton<IHostLifetime, Lifetime>().AddHostedService<Worker>();
        Assert.Contains(builder.Services, descriptor => descriptor.ServiceType == typeof(IHost));
        using var host = builder.Build();

        await host.StartAsync();
        await host.StopAsync();

        Assert.Equal("lifetime starts, worker made, worker stops, lifetime stops", Journal.ToString());
    }

    [Fact]
    public void The_console_provider_is_registered_by_its_class_and_its_formatters_options_as_an_instance()
    {
        var services = new ServiceCollection().AddLogging(logging => logging.AddConsole());
        Assert.Contains(services, descriptor => descriptor.ImplementationType == typeof(ConsoleLoggerProvider));
        Assert.DoesNotContain(services, IsOwnFormatting);

        services.AddLogging(logging => logging.AddSimpleConsole(options => options.SingleLine = true));

        Assert.Contains(services, IsOwnFormatting);

        static bool IsOwnFormatting(ServiceDescriptor descriptor) => descriptor.ImplementationInstance is not null
            && descriptor.ServiceType == typeof(IConfigureOptions<SimpleConsoleFormatterOptions>);
    }

    [Fact]
    public void The_event_source_provider_and_its_source_keep_their_names()
    {
        using var provider = new ServiceCollection().AddLogging(logging => logging.AddEventSourceLogger()).BuildServiceProvider();

        Assert.Equal(
            "Microsoft.Extensions.Logging.EventSource.EventSourceLoggerProvider",
            provider.GetService<ILoggerProvider>().GetType().FullName);
        Assert.Equal("Microsoft-Extensions-Logging", EventSource.GetName(typeof(LoggingEventSource)));
    }

    [Fact]
    public void Dotnets_assemblies_are_signed_and_named_System_or_Microsoft() => Assert.All(
        [typeof(object), typeof(HttpClient), typeof(ServiceProvider), typeof(HostApplicationBuilder), typeof(WebApplication)],
        type => Assert.True(TypeNames.IsDotNet(type)));

    [Fact]
    public void The_compiler_names_a_propertys_field_after_it() => Assert.NotNull(
        typeof(TopicAttribute).GetField("<Name>k__BackingField", BindingFlags.Instance | BindingFlags.NonPublic));

    private sealed class Asked() : TypeDelegator(typeof(Dog))
    {
        public bool WasAsked { get; private set; }

        protected override TypeAttributes GetAttributeFlagsImpl()
        {
            WasAsked = true;
            return base.GetAttributeFlagsImpl();
        }
    }

    private sealed class Lifetime(Journal journal) : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Note(journal, "lifetime starts");

        public Task StopAsync(CancellationToken cancellationToken) => Note(journal, "lifetime stops");
    }

    private sealed class Worker : IHostedService
    {
        private readonly Journal _journal;

        public Worker(Journal journal)
        {
            _journal = journal;
            journal.Add("worker made");
        }

        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Note(_journal, "worker stops");
    }

    private static Task Note(Journal journal, string line)
    {
        journal.Add(line);
        return Task.CompletedTask;
    }

    private sealed class Observer(IHostApplicationBuilder watched, Journal journal, string name)
        : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object>>
    {
        private readonly int _thread = Environment.CurrentManagedThreadId;

        public void OnNext(DiagnosticListener value)
        {
            if (value.Name == "Microsoft.Extensions.Hosting" && Environment.CurrentManagedThreadId == _thread)
            {
                value.Subscribe(this);
            }
        }

        public void OnNext(KeyValuePair<string, object> value)
        {
            if (value is ("HostBuilding", IHostBuilder builder) && builder.Properties == watched.Properties)
            {
                builder.ConfigureServices((_, _) => journal.Add($"{name} services"));
                builder.ConfigureContainer<object>(
                    (_, container) => journal.Add(container == watched.Services ? $"{name} container" : "another container"));
            }
            else if (value is ("HostBuilt", IHost) && journal.ToString() != "")
            {
                journal.Add("built");
            }
        }

        public void OnCompleted()
        {
        }

        public void OnError(Exception error)
        {
        }
    }
}
