namespace Springwood.Components;

/// <summary>Where a definition's objects come from. With no method, factory or instance, its class is constructed.</summary>
internal sealed record ComponentSource
{
    public static readonly ComponentSource Constructor = new();

    /// <summary>The descriptor of an ordinary registration.</summary>
    public ServiceDescriptor? Registration { get; init; }

    /// <summary>The <c>[Factory]</c> method.</summary>
    public ComponentMember? Method { get; init; }

    /// <summary>The aspects on that method.</summary>
    public Decorator? Advice { get; init; }

    /// <summary>Whether that method makes an object for each injection point.</summary>
    public bool IsPerPoint { get; init; }

    public Func<IServiceProvider, object?, object>? Factory { get; init; }

    public object? Instance { get; init; }

    public SettingsClass? Settings { get; init; }

    /// <summary>Whether a parent container makes the objects.</summary>
    public bool IsInherited => Registration is not null && Untracked.Is(Registration.Lifetime);

    /// <summary>Whether an object may be of a derived class, or one that was made elsewhere.</summary>
    public bool IsOpaque => Factory is not null || Method is not null || Instance is not null;

    /// <summary>This source, with an object that had to be made before there was a container.</summary>
    public ComponentSource MadeAlready(object made) => this with { Factory = (_, _) => made };
}
