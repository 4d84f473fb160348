namespace Springwood.Components.Tests;

public sealed class BusDecoratorTests : Scene
{
    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public async Task A_decorator_of_the_bus_is_made_once(bool hasHost, bool isOurs)
    {
        var builder = HostOf(typeof(Till));
        var services = hasHost ? builder.Services : Services(typeof(Till));
        if (isOurs)
        {
            services.AddDecorator<IEventBus>((inner, _) => new Counting(inner));
        }
        else
        {
            DecorateAsScrutorDoes(services);
        }

        var provider = hasHost ? builder.Build().Services : services.BuildSpringwoodProvider();
        await using var disposal = (IAsyncDisposable)provider;
        await (provider.GetService<IHost>()?.StartAsync() ?? Task.CompletedTask);

        await PublishInScopeAsync(provider);
        await PublishInScopeAsync(provider);

        Assert.Equal(2, Assert.IsType<Counting>(provider.GetService<IEventBus>()).Count);
        Assert.Equal("bone, bone", Journal.ToString());
    }

    private static async Task PublishInScopeAsync(IServiceProvider provider)
    {
        await using var scope = provider.CreateAsyncScope();
        await scope.ServiceProvider.GetService<IEventBus>().PublishAsync("bone");
    }

    private static void DecorateAsScrutorDoes(IServiceCollection services)
    {
        var ours = services.Single(each => each.ServiceType == typeof(IEventBus) && !each.IsKeyedService);
        services[services.IndexOf(ours)] = new(
            typeof(IEventBus), scope => new Counting((IEventBus)ours.ImplementationFactory(scope)), ours.Lifetime);
    }

    public static class Till
    {
        [Component]
        public sealed class Clerk(Journal journal)
        {
            [Subscribe]
            private void On(string sold) => journal.Add(sold);
        }
    }

    private sealed class Counting(IEventBus inner) : IEventBus
    {
        public int Count { get; private set; }

        public Task PublishAsync(object @event, CancellationToken cancellationToken = default)
        {
            Count++;
            return inner.PublishAsync(@event, cancellationToken);
        }

        public Task EnqueueAsync(object @event, CancellationToken cancellationToken = default) =>
            inner.EnqueueAsync(@event, cancellationToken);
    }
}
