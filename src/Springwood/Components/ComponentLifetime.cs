using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Springwood.Components;

/// <summary>
/// Starts the components before the host constructs any hosted service, and stops them after it has stopped the last. Only the
/// host's lifetime is called that early and that late.
/// </summary>
internal sealed class ComponentLifetime(IHostLifetime inner, bool ownsInner, ComponentContext context)
    : IHostLifetime, IDisposable
{
    public static void Add(IServiceCollection services, ComponentContext context)
    {
        // OpenTelemetry begins to listen when these are made, which its hosted service does only after the first jobs have run.
        Type[] collectors =
        [
            .. services.Select(descriptor => descriptor.ServiceType)
                .Where(type => type is { Name: "TracerProvider", Namespace: "OpenTelemetry.Trace" }
                    or { Name: "MeterProvider", Namespace: "OpenTelemetry.Metrics" }),
        ];

        // The host is the first thing resolved. Post-processors are built before it, while nothing that they need is half made.
        Replace<IHost>(services, (root, host) =>
        {
            context.Prepare(root);
            context.Startup.Made += () => Array.ForEach(collectors, type => root.GetService(type));
            return (IHost)Make(root, host);
        });
        Replace<IHostLifetime>(services, (root, lifetime) =>
            new ComponentLifetime((IHostLifetime)Make(root, lifetime), lifetime.ImplementationInstance is null, context));
    }

    public async Task WaitForStartAsync(CancellationToken cancellationToken)
    {
        await inner.WaitForStartAsync(cancellationToken).ConfigureAwait(false);
        await context.Startup.StartAsync(cancellationToken).ConfigureAwait(false);
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await context.Startup.StopAsync(cancellationToken).ConfigureAwait(false);
        await inner.StopAsync(cancellationToken).ConfigureAwait(false);
    }

    public void Dispose() => (ownsInner ? inner as IDisposable : null)?.Dispose();

    private static object Make(IServiceProvider root, ServiceDescriptor descriptor) => descriptor.ImplementationInstance
        ?? descriptor.ImplementationFactory?.Invoke(root)
        ?? ActivatorUtilities.CreateInstance(root, descriptor.ImplementationType!);

    private static void Replace<T>(IServiceCollection services, Func<IServiceProvider, ServiceDescriptor, T> make)
        where T : class
    {
        var last = services.Last(descriptor => descriptor.ServiceType == typeof(T) && !descriptor.IsKeyedService);
        services[services.IndexOf(last)] = ServiceDescriptor.Singleton(root => make(root, last));
    }
}
