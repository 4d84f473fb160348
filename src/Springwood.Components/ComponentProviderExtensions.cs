namespace Springwood.Components;

/// <summary>What a container with components can do besides resolving them.</summary>
public static class ComponentProviderExtensions
{
    /// <summary>
    /// Fills the injected members of an object that you made. It gets no lifecycle, and stays yours to dispose.
    /// </summary>
    public static T Inject<T>(this IServiceProvider services, T target)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(target);
        var context = ContextOf(services);
        if (context.Advice?.IsAdvised(target.GetType()) == true)
        {
            context.BindAdvice(target, services);
        }

        return (T)context.Inject(target, services);
    }

    /// <summary>
    /// Injects an object that you made, and runs its <c>[PostConstruct]</c> methods between the post-processors. It returns the
    /// object, or a post-processor's wrapper that is a <typeparamref name="T"/>. It stays yours to dispose.
    /// </summary>
    /// <exception cref="InvalidOperationException">It has an asynchronous <c>[PostConstruct]</c>.</exception>
    public static T Initialize<T>(this IServiceProvider services, T target)
        where T : class
    {
        var binding = BindingOf(services, target);
        if (Array.Find(binding.Lifecycle.Starters, starter => starter.IsAsync) is { } awaited)
        {
            throw new InvalidOperationException($"{awaited} is asynchronous. Call InitializeAsync.");
        }

        var instance = Creation.Adopt(binding, target, services);
        foreach (var starter in binding.Lifecycle.Starters)
        {
            Creation.Start(instance, starter);
        }

        Creation.FinishAdopted(instance);
        return (T)instance.As(typeof(T))!;
    }

    /// <summary>Does what <see cref="Initialize"/> does, and awaits each <c>[PostConstruct]</c>.</summary>
    public static async Task<T> InitializeAsync<T>(
        this IServiceProvider services, T target, CancellationToken cancellationToken = default)
        where T : class
    {
        var binding = BindingOf(services, target);
        var instance = Creation.Adopt(binding, target, services);
        foreach (var starter in binding.Lifecycle.Starters)
        {
            await starter.RunAsync(instance.Target, cancellationToken).ConfigureAwait(false);
        }

        Creation.FinishAdopted(instance);
        return (T)instance.As(typeof(T))!;
    }

    /// <summary>
    /// Builds and starts a container that sees this one's services and event buses, and has components and post-processors of its
    /// own: those that <paramref name="configure"/> adds. Dispose it when you like; at the latest, it goes before its parent.
    /// </summary>
    public static async Task<ServiceProvider> CreateChildAsync(
        this IServiceProvider parent, Action<IServiceCollection> configure, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(configure);
        var context = ContextOf(parent);
        var services = new ServiceCollection();
        configure(services);
        var child = await Standalone.StartAsync(Standalone.Build(services, null, [], context), cancellationToken)
            .ConfigureAwait(false);
        context.Children.Add(child);
        return child;
    }

    /// <summary>
    /// Ends schedules and drains event queues while scopes can still be opened. A host does this as it stops. Without one, call
    /// it before you dispose the container if a scoped subscriber may have events waiting.
    /// </summary>
    public static Task StopComponentsAsync(this IServiceProvider services, CancellationToken cancellationToken = default) =>
        ContextOf(services).Startup.StopAsync(cancellationToken);

    private static Binding BindingOf(IServiceProvider services, object target)
    {
        ArgumentNullException.ThrowIfNull(target);
        var context = ContextOf(services);
        if (!context.Processors.IsComplete)
        {
            context.Prepare(services);
        }

        return context.BindingOfAdopted(target.GetType());
    }

    private static ComponentContext ContextOf(IServiceProvider services) => services.GetService<ComponentContext>()
        ?? throw new InvalidOperationException("This container was built without AddSpringwood() or BuildSpringwoodProvider().");
}
