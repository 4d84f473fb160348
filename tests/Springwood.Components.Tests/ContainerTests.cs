using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Springwood.Components.Tests;

/// <summary>What the container itself does, and what code does that works on its descriptors.</summary>
public sealed class ContainerTests : Scene
{
    [Theory]
    [InlineData(typeof(Holder<Visit.Card>))]
    [InlineData(typeof(Holder<Visit.Stamp>))]
    [InlineData(typeof(Holder<IDog>))]
    public void In_Development_an_ordinary_singleton_that_holds_something_scoped_fails_the_build(Type holder)
    {
        var builder = HostOf(typeof(Visit), "Development");
        Choose(builder, new() { ValidateOnBuild = true, ValidateScopes = true });
        builder.Services.AddSingleton<Amplifier>().AddScoped<IDog, Dog>().AddSingleton(holder);

        Assert.Contains("Cannot consume scoped service", Assert.Throws<AggregateException>(builder.Build).Message);
    }

    [Theory]
    [InlineData("Development", false)]
    [InlineData("Production", true)]
    public void The_containers_options_decide_whether_a_processed_service_is_checked(string environment, bool validates)
    {
        var builder = HostOf(null, environment);
        Choose(builder, new() { ValidateOnBuild = validates });
        builder.Services.AddSingleton<Amplifier>().AddScoped<IDog, Needy>();

        var failure = Record.Exception(() => builder.Build().Dispose());

        Assert.Equal(validates, failure?.Message.Contains("Unable to resolve service for type 'System.Uri'") ?? false);
        Assert.Equal(validates, failure is not null);
    }

    [Fact]
    public void Scopes_are_checked_only_where_the_options_ask()
    {
        using var provider = Services().AddSingleton<Amplifier>().AddScoped<IDog, Dog>().AddSingleton<Holder<IDog>>()
            .BuildSpringwoodProvider(new() { ValidateOnBuild = true });

        Assert.Equal("Dog!", provider.GetService<Holder<IDog>>().Held.Bark());
    }

    [Theory]
    [InlineData(Singleton)]
    [InlineData(Scoped)]
    [InlineData(Transient)]
    public void A_container_that_tracks_an_unknown_lifetime_fails_the_build(ServiceLifetime treatedAs)
    {
        var builder = HostOf(typeof(Visit));
        builder.ConfigureContainer(new Tracking(treatedAs));

        Assert.Contains("would not get their lifecycle", Assert.Throws<InvalidOperationException>(builder.Build).Message);
    }

    [Fact]
    public async Task With_portable_descriptors_components_start_in_a_container_that_tracks_an_unknown_lifetime()
    {
        Settings["Springwood:Components:Portable"] = "true";
        var builder = HostOf(typeof(Decorated));
        builder.ConfigureContainer(new Tracking(Scoped));
        using var host = builder.Build();

        await host.StartAsync();

        Assert.Equal("started", Journal.ToString());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_container_that_fails_the_probe_gets_a_warning_and_the_portable_descriptors(bool throws)
    {
        using var logs = LogCapture.Start();
        var services = Services(typeof(Decorated)).AddSingleton<Amplifier>();
        ComponentSetup.Of(services).IsContainerFit = () => ContainerProbe.IsFit(probe => throws
            ? throw new ArgumentOutOfRangeException(nameof(throws))
            : (ServiceProvider)new Tracking(Singleton).CreateServiceProvider(probe));

        using var provider = services.BuildSpringwoodProvider();

        Assert.Equal(("started", "Collie!"), (Journal.ToString(), provider.GetService<IDog>().Bark()));
        Assert.All(provider.GetService<ComponentContext>().Services, each => Assert.True(Enum.IsDefined(each.Lifetime)));
        Assert.Contains("portable descriptors", logs.Events.Single(each => each.Level == LogLevel.Warning).Message);
    }

    [Fact]
    public async Task Code_that_decorates_a_descriptor_gets_the_component()
    {
        var builder = HostOf(typeof(Decorated));
        var inner = builder.Services.Single(descriptor => descriptor.ServiceType == typeof(IDog));
        builder.Services.Replace(ServiceDescriptor.Singleton<IDog>(s => new Loud((IDog)inner.ImplementationFactory(s), Journal)));
        using var host = builder.Build();

        await host.StartAsync();

        Assert.Equal((Singleton, "Collie!"), (inner.Lifetime, host.Services.GetService<IDog>().Bark()));
        Assert.Equal("started", Journal.ToString());
    }

    [Fact]
    public async Task A_component_starts_while_it_has_an_interface_that_was_not_replaced()
    {
        var builder = HostOf(typeof(TwoRoles));
        builder.Services.Replace(ServiceDescriptor.Singleton<IDog, Dog>());
        using var host = builder.Build();

        await host.StartAsync();

        Assert.IsType<TwoRoles.Shepherd>(host.Services.GetService<TwoRoles.IGuard>());
        Assert.Equal("started", Journal.ToString());
    }

    [Fact]
    public async Task A_replaced_component_with_a_job_can_still_be_asked_for_and_runs_no_job()
    {
        var builder = HostOf(typeof(Decorated));
        builder.Services.Replace(ServiceDescriptor.Singleton<IDog, Dog>());
        using var host = builder.Build();
        await host.StartAsync();

        Assert.NotNull(host.Services.GetService<Decorated.Collie>());
        Assert.Empty(host.Services.GetService<ScheduledJobs>().All);
    }

    private static void Choose(HostApplicationBuilder builder, ServiceProviderOptions options) =>
        builder.ConfigureContainer(new DefaultServiceProviderFactory(options));

    private sealed record Holder<T>(T Held);

    private sealed class Needy(Uri missing) : Dog;

    private sealed class Tracking(ServiceLifetime lifetime) : IServiceProviderFactory<IServiceCollection>
    {
        public IServiceCollection CreateBuilder(IServiceCollection services) => services;

        public IServiceProvider CreateServiceProvider(IServiceCollection containerBuilder) => new ServiceCollection()
            .Add(containerBuilder.Select(d => Enum.IsDefined(d.Lifetime) ? d
                : d.ImplementationType is { } type ? new ServiceDescriptor(d.ServiceType, type, lifetime)
                : new ServiceDescriptor(d.ServiceType, d.ImplementationFactory, lifetime)))
            .BuildServiceProvider();
    }

    private static class Visit
    {
        [Component(Lifetime = Scoped)]
        public sealed class Card;

        [Component(Lifetime = Transient)]
        public sealed class Stamp(Card card);
    }

    private static class Decorated
    {
        [Component]
        public sealed class Collie(Journal journal) : Dog
        {
            [PostConstruct]
            private void Start() => journal.Add("started");

            [Scheduled("0 0 3 1 1 *")]
            private void Herd() => journal.Add("herded");
        }
    }

    private static class TwoRoles
    {
        public interface IGuard;

        [Component]
        public sealed class Shepherd(Journal journal) : Dog, IGuard
        {
            [PostConstruct]
            private async Task StartAsync()
            {
                await Task.Yield();
                journal.Add("started");
            }
        }
    }
}
