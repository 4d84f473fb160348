using Autofac.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.Metrics;

namespace Springwood.Components.Tests;

/// <summary>What was asked for takes effect, or the call, the build or the start refuses.</summary>
public sealed class UnwiredTests : Scene
{
    private const string Refusal = "built without Springwood";

    internal interface IVault
    {
        string Open();
    }

    internal interface IBox<T>
    {
        string Open();
    }

    [Fact]
    public void Advice_acts_under_a_builder_of_ones_own_that_wraps_one_of_dotnets()
    {
        var inner = Host.CreateEmptyApplicationBuilder(new() { ApplicationName = ApplicationName });
        Guard(Prepare(new OwnBuilder(inner), null).Services.AddSingleton<IVault, Vault>());

        using var host = inner.Build();

        Assert.ThrowsAny<UnauthorizedAccessException>(host.Services.GetService<IVault>().Open);
    }

    [Fact]
    public void Under_a_builder_that_builds_its_own_container_an_advised_service_is_refused()
    {
        var builder = Prepare(new OwnBuilder(Host.CreateEmptyApplicationBuilder(new())), null);
        using var provider = Guard(builder.Services.AddSingleton<IVault, Vault>()).BuildServiceProvider();

        Assert.Contains(Refusal, Assert.Throws<InvalidOperationException>(provider.GetService<IVault>).Message);
    }

    [Theory]
    [InlineData("later")]
    [InlineData("keyed")]
    public void A_stock_container_is_not_built_if_it_would_hand_out_an_advised_service_bare(string how)
    {
        var services = how == "later"
            ? Guard(Services()).AddSingleton<IVault, Vault>()
            : Guard(Services().AddKeyedSingleton<IVault, Vault>("main"));

        Assert.Contains(Refusal, Assert.Throws<InvalidOperationException>(services.BuildServiceProvider).Message);
    }

    [Fact]
    public void A_provider_that_is_built_before_its_host_refuses_only_the_advised_service()
    {
        var builder = HostOf(null);
        Guard(builder.Services.AddSingleton<IVault, Vault>());

        using var early = builder.Services.BuildServiceProvider(new ServiceProviderOptions { ValidateOnBuild = true });
        using var host = builder.Build();

        Assert.Same(Journal, early.GetService<Journal>());
        Assert.Throws<InvalidOperationException>(early.GetService<IVault>);
        Assert.ThrowsAny<UnauthorizedAccessException>(host.Services.GetService<IVault>().Open);
    }

    [Fact]
    public void A_provider_that_is_built_before_its_host_warns_of_a_decorator_and_goes_on_working()
    {
        var builder = HostOf(null);
        builder.Services.AddSingleton<IBox<int>, Box<int>>().AddDecorator<IBox<int>>((box, _) => box);
        string warning = null;
        void Note(StatusMessage message) => warning = message.Text.Contains("IBox<Int32>") ? message.Text : warning;
        StatusChannel.Process.Reported += Note;

        using var early = builder.Services.BuildServiceProvider();
        StatusChannel.Process.Reported -= Note;

        Assert.Equal("gold", early.GetService<IBox<int>>().Open());
        Assert.Contains("Take the service from the host", warning);
    }

    [Fact]
    public void An_advised_service_that_is_registered_as_the_container_is_configured_stops_the_build()
    {
        var builder = HostOf(null);
        Guard(builder.Services.AddSingleton<IVault, Vault>());
        builder.ConfigureContainer(new DefaultServiceProviderFactory(), late => late.AddSingleton<IVault, Vault>());

        Assert.Contains("ConfigureContainer", Assert.Throws<InvalidOperationException>(builder.Build).Message);
    }

    [Fact]
    public void Such_a_provider_also_works_if_the_decorator_came_before_Springwood()
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(new());
        builder.Services.AddSingleton<IBox<int>, Box<int>>().AddDecorator<IBox<int>>((box, _) => box);
        builder.AddSpringwood();

        using var early = builder.Services.BuildServiceProvider();

        Assert.Equal("gold", early.GetService<IBox<int>>().Open());
    }

    [Fact]
    public void A_guarded_registration_is_still_known_to_TryAddEnumerable_and_can_be_decorated_by_its_descriptor()
    {
        var services = Services().AddSingleton<IDog, Dog>().AddDecorator<IDog, Loud>();
        services.TryAddEnumerable(ServiceDescriptor.Singleton<IDog, Dog>());
        var inner = services.Single(descriptor => descriptor.ServiceType == typeof(IDog));
        services.Replace(ServiceDescriptor.Singleton<IDog>(s => new Loud((IDog)inner.ImplementationFactory(s), Journal)));

        using var provider = services.BuildSpringwoodProvider();

        Assert.Equal("Dog!!", provider.GetService<IDog>().Bark());
    }

    [Fact]
    public async Task A_host_without_AddSpringwood_does_not_start_with_components()
    {
        using var host = new HostBuilder().ConfigureServices(services => services.AddComponents(c => c.Add<Dog>())).Build();

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => host.StartAsync());

        Assert.Contains("AddSpringwood()", refusal.Message);
    }

    [Fact]
    public void Advice_from_another_collection_acts_once_its_descriptors_are_copied()
    {
        var builder = HostOf(null);
        builder.Services.Add(Guard(new ServiceCollection().AddSingleton<IVault, Vault>()));

        using var host = builder.Build();

        Assert.ThrowsAny<UnauthorizedAccessException>(host.Services.GetService<IVault>().Open);
    }

    [Fact]
    public void A_call_after_the_build_is_refused()
    {
        var builder = HostOf(null);
        using var host = builder.Build();

        Assert.All(
            (Action[])
            [
                () => Guard(builder.Services),
                () => builder.Services.AddDecorator<IDog, Loud>(),
                () => builder.Services.AddComponents(c => c.Add<Dog>()),
                () => builder.Services.AddInjectionFactory((_, _) => new Version()),
                () => builder.AddSpringwood(log => log.Console()),
            ],
            call => Assert.Contains("before Build()", Assert.Throws<InvalidOperationException>(call).Message));
    }

    [Fact]
    public void In_Autofac_a_handed_in_instance_is_advised()
    {
        var builder = HostOf(null);
        builder.ConfigureContainer(new AutofacServiceProviderFactory());
        Guard(builder.Services.AddSingleton<IVault>(new Vault()));

        using var host = builder.Build();

        Assert.ThrowsAny<UnauthorizedAccessException>(host.Services.GetService<IVault>().Open);
    }

    [Fact]
    public void In_Autofac_advice_on_an_open_generic_fails_the_build()
    {
        var builder = HostOf(null);
        builder.ConfigureContainer(new AutofacServiceProviderFactory());
        builder.Services.AddSingleton(typeof(IBox<>), typeof(Box<>)).Advise<IBox<string>>(new AuthorizedAttribute());

        Assert.Contains("would run without it", Assert.ThrowsAny<Exception>(builder.Build).GetBaseException().Message);
    }

    private static IServiceCollection Guard(IServiceCollection services) =>
        services.Advise<IVault>(new AuthorizedAttribute { Roles = "admin" });

    private sealed class Vault : IVault
    {
        public string Open() => "gold";
    }

    private sealed class Box<T> : IBox<T>
    {
        public string Open() => "gold";
    }

    private sealed class OwnBuilder(HostApplicationBuilder inner) : IHostApplicationBuilder
    {
        public IDictionary<object, object> Properties { get; } = new Dictionary<object, object>();

        public IConfigurationManager Configuration => inner.Configuration;

        public IHostEnvironment Environment => inner.Environment;

        public ILoggingBuilder Logging => inner.Logging;

        public IMetricsBuilder Metrics => inner.Metrics;

        public IServiceCollection Services => inner.Services;

        public void ConfigureContainer<TBuilder>(IServiceProviderFactory<TBuilder> factory, Action<TBuilder> configure = null) =>
            inner.ConfigureContainer(factory, configure);
    }
}
