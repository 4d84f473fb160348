using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>Chooses components, and adds decorators and factories for injection points.</summary>
public static class ComponentServiceExtensions
{
    /// <summary>
    /// Filters the marked classes, and adds others. Call it before or after <c>AddSpringwood()</c>, as often as you like.
    /// </summary>
    public static IServiceCollection AddComponents(this IServiceCollection services, Action<ComponentOptions> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        var setup = Setup(services);
        configure(setup.Options);
        setup.Place(services);
        return services;
    }

    /// <summary>
    /// Wraps each registration of a service, keyed or not, earlier or later. The decorator added last is outermost.
    /// </summary>
    public static IServiceCollection AddDecorator<TService>(
        this IServiceCollection services, Func<TService, IServiceProvider, TService> wrap)
        where TService : class
    {
        ArgumentNullException.ThrowIfNull(wrap);
        return services.AddDecorator(new(typeof(TService), typeof(TService), (inner, scope) => wrap((TService)inner, scope)));
    }

    /// <summary>
    /// Wraps each registration of a service in a class whose constructor takes the service, and whatever else it needs.
    /// </summary>
    public static IServiceCollection AddDecorator<TService, [DynamicallyAccessedMembers(Trimming.Component)] TDecorator>(
        this IServiceCollection services)
        where TService : class
        where TDecorator : TService => services.AddDecorator(typeof(TService), typeof(TDecorator));

    /// <summary>
    /// Wraps each registration of a service in a class. Both may be open generics, and a service that does not meet the
    /// decorator's constraints then stays as it is.
    /// </summary>
    public static IServiceCollection AddDecorator(
        this IServiceCollection services, Type service, [DynamicallyAccessedMembers(Trimming.Component)] Type decorator)
    {
        ArgumentNullException.ThrowIfNull(service);
        ArgumentNullException.ThrowIfNull(decorator);
        bool fits = decorator.IsGenericTypeDefinition
            ? service.IsGenericTypeDefinition && Generics.FormsOf(decorator, service).Any()
            : service.IsAssignableFrom(decorator);
        if (!fits)
        {
            throw new ArgumentException($"{TypeNames.Of(decorator)} is no {TypeNames.Of(service)}.", nameof(decorator));
        }

        return services.AddDecorator(new(service, decorator, null));
    }

    /// <summary>Serves a type that has no registration, from a factory that is told what it is injected into.</summary>
    public static IServiceCollection AddInjectionFactory<T>(
        this IServiceCollection services, Func<InjectionPoint, IServiceProvider, T> factory)
    {
        ArgumentNullException.ThrowIfNull(factory);
        Setup(services).InjectionFactories[typeof(T)] = (point, scope) => factory(point, scope);
        return services;
    }

    /// <summary>
    /// Defines a scope such as a session or a tenant. A component with <c>[Component(Scope = name)]</c> has one instance for each
    /// id, which is destroyed when that ends: by <see cref="ComponentScopes.EndAsync"/>, by being idle, or with the container.
    /// </summary>
    /// <param name="services">The services.</param>
    /// <param name="name">The scope's name.</param>
    /// <param name="currentId">Gives the id of the current one, or null. It gets the current request's services, if any.</param>
    /// <param name="idleTimeout">How long after its last use one ends. By default it does not.</param>
    /// <param name="maxCount">How many may be open at once. To open another then throws.</param>
    public static IServiceCollection AddComponentScope(
        this IServiceCollection services,
        string name,
        Func<IServiceProvider, string?> currentId,
        TimeSpan? idleTimeout = null,
        int maxCount = 100_000)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(currentId);
        ArgumentOutOfRangeException.ThrowIfLessThan(
            idleTimeout ?? TimeSpan.MaxValue, TimeSpan.FromSeconds(1), nameof(idleTimeout));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxCount);
        Setup(services);
        return services.AddSingleton(new ScopeKind(name, currentId, idleTimeout, maxCount));
    }

    internal static IServiceCollection AddDecorator(this IServiceCollection services, Decorator decorator)
    {
        var setup = Setup(services);
        setup.Decorators.Add(decorator);
        UnwiredGuard.GuardService(services, setup, decorator);
        return services;
    }

    private static ComponentSetup Setup(
        IServiceCollection services, [CallerArgumentExpression(nameof(services))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(services, name);
        var setup = ComponentSetup.Of(services);
        if (setup.IsClosed || services.IsReadOnly)
        {
            throw new InvalidOperationException(
                "These services have been built into a host, so this call would have no effect. Make it before Build().");
        }

        setup.IsConfigured = true;
        UnwiredGuard.GuardStart(services, setup);
        UnwiredGuard.GuardBuild(services, setup);
        return setup;
    }
}
