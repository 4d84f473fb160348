namespace Springwood.Components;

/// <summary>What injection asks of a container about its registrations.</summary>
internal interface IDependencySource
{
    IServiceProvider Root { get; }

    IConfiguration? Settings { get; }

    /// <summary>Whether a provider is a scope of this container, and not its root or another's.</summary>
    bool IsOwnScope(IServiceProvider provider);

    /// <summary>Whether a provider is that of a session, a tenant or the like.</summary>
    bool IsLongLived(IServiceProvider provider);

    /// <summary>Whether a service is scoped, or is a transient that is known to need a scoped one.</summary>
    bool NeedsScope(BoundComponent component);

    /// <summary>Logs a warning, once.</summary>
    void Warn(string warning);

    /// <summary>Those registered for a service. The container takes the last.</summary>
    BoundComponent[] All(Type service, object? key);

    /// <summary>The components of a type that have a name.</summary>
    BoundComponent[] Named(Type service, string name);

    /// <summary>The components of a type, and the ordinary services of it whose key is text.</summary>
    IEnumerable<BoundComponent> AllNamed(Type service);

    BoundComponent Bind(ComponentDefinition definition);

    /// <summary>Whether the container can give a service, registered or built in.</summary>
    bool Has(Type service, object? key);

    /// <summary>The factory that is told the injection point, for a type that has no registration.</summary>
    Func<InjectionPoint, IServiceProvider, object?>? FindInjectionFactory(Type service);

    /// <summary>How to supply a service that is missing.</summary>
    string Hint(Type service, object? key);
}
