using Microsoft.Extensions.Hosting;

namespace Springwood.Components;

/// <summary>Makes a parent's services visible in a child container. The parent still makes and destroys them.</summary>
internal static class Inheritance
{
    public static IEnumerable<ServiceDescriptor> From(ComponentContext parent)
    {
        var inherited = parent.Services.Where(d => d is not ClosedGenerics.Descriptor && IsInherited(d.ServiceType));
        foreach (var same in inherited.GroupBy(d => (d.ServiceType, d.ServiceKey)))
        {
            bool canBeListed = same.Key.ServiceType is { IsGenericTypeDefinition: false, IsValueType: false }
                && same.Key.ServiceKey != KeyedService.AnyKey;
            foreach (var (index, descriptor) in canBeListed ? same.SkipLast(1).Index() : [])
            {
                yield return Forward(
                    parent.Root, descriptor, (scope, service, key) => TypedValues.Of(service).All(scope, key).ElementAt(index));
            }

            yield return Forward(parent.Root, same.Last(), static (scope, service, key) =>
                key is null ? scope.GetService(service) : scope.GetRequiredKeyedService(service, key));
        }
    }

    public static ServiceDescriptor ScopeOf(IServiceProvider parent) =>
        ServiceDescriptor.Scoped(_ => new ParentScope(parent.CreateAsyncScope()));

    private static bool IsInherited(Type service)
    {
        if (service.Assembly == typeof(Inheritance).Assembly)
        {
            return service == typeof(EventBuses) || service == typeof(IEventBus) || service == typeof(IEventForwarder)
                || service == typeof(IMessagePublisher<>);
        }

        return !Descriptors.IsTheHosts(service) && service != typeof(IHostedService);
    }

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The container has closed the class in the same way.")]
    [UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "The container has closed the class in the same way.")]
    [UnconditionalSuppressMessage("Trimming", "IL2062", Justification = Trimming.Kept)]
    private static ServiceDescriptor Forward(
        IServiceProvider parent, ServiceDescriptor d, Func<IServiceProvider, Type, object?, object?> get)
    {
        var service = d.ServiceType;
        var lifetime = Untracked.Of(d.Lifetime);
        if (d is Lists.Descriptor)
        {
            return new Lists.Descriptor(service, lifetime, scope => get(Source(scope), service, null)!);
        }

        if (!service.IsGenericTypeDefinition)
        {
            return new(service, d.ServiceKey, (scope, asked) => get(Source(scope), service, asked)!, lifetime);
        }

        var hook = new HookedType(d.DeclaredType(), d.IsKeyedService, closed =>
        {
            var wanted = service.MakeGenericType(closed.GenericTypeArguments);
            return (scope, asked) => get(Source(scope), wanted, asked);
        });
        return new(service, d.ServiceKey, hook, lifetime);

        IServiceProvider Source(IServiceProvider scope) =>
            Untracked.Real(lifetime) == ServiceLifetime.Singleton ? parent : scope.GetRequiredService<ParentScope>().Provider;
    }

    /// <summary>The parent's scope that goes with one of the child's.</summary>
    private sealed class ParentScope(AsyncServiceScope scope) : IDisposable, IAsyncDisposable
    {
        public IServiceProvider Provider => scope.ServiceProvider;

        public void Dispose() => scope.Dispose();

        public ValueTask DisposeAsync() => scope.DisposeAsync();
    }
}
