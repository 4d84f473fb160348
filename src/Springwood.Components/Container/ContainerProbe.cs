namespace Springwood.Components;

/// <summary>
/// Finds out whether a container treats <see cref="Untracked"/> lifetimes and a <see cref="HookedType"/> as Springwood needs,
/// which it does not promise.
/// </summary>
internal static class ContainerProbe
{
    private static bool? s_isStockFit;

    /// <summary>Whether Microsoft's container passes, in the version that this process has loaded.</summary>
    public static bool IsStockFit => s_isStockFit ??= IsFit(services => services.BuildServiceProvider());

    /// <summary>Asks a throwaway container, while there is still time to write other descriptors for the real one.</summary>
    public static bool IsFit(Func<IServiceCollection, ServiceProvider> build)
    {
        try
        {
            IServiceCollection services = new ServiceCollection();
            services.Add(Descriptor(() => { }));
            using var container = build(services);
            return Passes(container);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            return false;
        }
    }

    /// <param name="onRead">Is called when the container reads the probe's constructor.</param>
    [UnconditionalSuppressMessage("Trimming", "IL2062", Justification = "The container reads only the hook's constructor.")]
    public static ServiceDescriptor Descriptor(Action onRead)
    {
        var hook = new HookedType(typeof(Probe), isKeyed: false, _ =>
        {
            onRead();
            return (_, _) => new Probe { IsHooked = true };
        });
        return new(typeof(Probe), hook, Untracked.Of(ServiceLifetime.Singleton));
    }

    /// <summary>Whether a container with the <see cref="Descriptor"/> calls the hook, and neither keeps nor disposes.</summary>
    public static bool Passes(IServiceProvider root)
    {
        Probe? first, second;
        using (var scope = root.CreateScope())
        {
            first = scope.ServiceProvider.GetService<Probe>();

            // Asked for twice in the same way, the container would try to compile the hook, and log that it cannot.
            second = scope.ServiceProvider.GetServices<Probe>().SingleOrDefault();
        }

        return first is { IsHooked: true, IsDisposed: false } && first != second;
    }

    private sealed class Probe : IDisposable
    {
        public bool IsHooked { get; init; }

        public bool IsDisposed { get; private set; }

        public void Dispose() => IsDisposed = true;
    }
}
