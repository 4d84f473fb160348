namespace Springwood.Components;

/// <summary>How much Springwood does for a registration.</summary>
internal enum Handling
{
    /// <summary>Nothing. The container makes it.</summary>
    Unmanaged,

    /// <summary>Springwood makes it as the container would, so that it can be processed, decorated or advised.</summary>
    Managed,

    /// <summary>Its class has asked for Springwood, so it also gets Springwood's rules of injection and its checks.</summary>
    Declared,
}

/// <summary>What one container does with one definition. It is decided once, before the container is built.</summary>
internal sealed class ComponentPlan(ComponentDefinition definition, Handling handling)
{
    public ComponentDefinition Definition => definition;

    public ComponentSource Source { get; } = definition.Source;

    public ServiceLifetime Lifetime { get; } = definition.Lifetime;

    /// <summary>Whether an instance outlives the request that first asked for it.</summary>
    public bool IsLongLived => Lifetime == ServiceLifetime.Singleton || definition.Scope is not null;

    /// <summary>Whether the application makes the objects, and so may keep them for any time.</summary>
    public bool IsMadeByHand { get; init; }

    public bool IsComponent => Source.Registration is null;

    /// <summary>Whether Springwood makes its instances, and not the container.</summary>
    public bool IsManaged => handling != Handling.Unmanaged;

    public bool IsDeclared => handling == Handling.Declared;

    /// <summary>Whether the application's post-processors see it.</summary>
    public bool IsProcessable { get; init; }

    /// <summary>Whether it is a post-processor itself.</summary>
    public bool IsProcessor { get; init; }

    /// <summary>Whether MVC would have made it, by its own choice of constructor.</summary>
    public bool IsController { get; init; }

    /// <summary>Whether a test has put another in its place, so that it starts only if something still needs it.</summary>
    public bool IsReplaced { get; init; }

    /// <summary>Whether it is a component that is made at start-up.</summary>
    public bool IsEager { get; } = definition.Lifetime == ServiceLifetime.Singleton
        && definition is { IsComponent: true, IsLazy: false, IsOpen: false, Source.IsPerPoint: false };
}
