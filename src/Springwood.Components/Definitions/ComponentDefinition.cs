namespace Springwood.Components;

/// <summary>How a component is registered and made. It can be changed until the container is built.</summary>
public sealed class ComponentDefinition
{
    private readonly string _defaultName;
    private Dictionary<string, object?>? _values;

    /// <summary>Defines a class as its attributes say. It needs none.</summary>
    public ComponentDefinition([DynamicallyAccessedMembers(Trimming.Component)] Type implementationType)
        : this(implementationType, TypeNames.Short(implementationType), ClassModel.Of(implementationType).Attributes)
    {
    }

    internal ComponentDefinition(Type type, string defaultName, IReadOnlyList<Attribute> attributes)
    {
        var declared = attributes.Find<ComponentAttribute>();
        ImplementationType = type;
        _defaultName = defaultName;
        Attributes = attributes;
        Source = ComponentSource.Constructor;
        Key = declared?.Name;
        Lifetime = declared?.Lifetime ?? default;
        Scope = declared?.Scope;
        GivenOrder = attributes.Find<OrderAttribute>()?.Value;
        ServiceTypes = [.. declared?.ServiceTypes?.Distinct() ?? Components.ServiceTypes.Of(type)];
        IsPrimary = attributes.Find<PrimaryAttribute>() is not null;
        IsLazy = attributes.Find<LazyAttribute>() is not null;
        DependsOnTypes = [.. attributes.OfType<DependsOnAttribute>().SelectMany(attribute => attribute.Types)];
        DependsOnNames = [.. attributes.OfType<DependsOnAttribute>().SelectMany(attribute => attribute.Names)];
        Identity = type;
    }

    internal ComponentDefinition(ServiceDescriptor descriptor)
    {
        ImplementationType = descriptor.DeclaredType();
        _defaultName = "";
        Attributes = [];
        Source = new() { Registration = descriptor, Instance = descriptor.Instance(), Factory = descriptor.Factory() };
        Key = descriptor.ServiceKey;
        Lifetime = Untracked.Real(descriptor.Lifetime);
        ServiceTypes = [descriptor.ServiceType];
        DependsOnTypes = Type.EmptyTypes;
        DependsOnNames = Array.Empty<string>();
        Identity = descriptor;
        Origin = Source switch
        {
            { Instance: not null } => "registered instance",
            { Factory: not null } => "registered factory",
            _ => "registered class",
        };
    }

    /// <summary>The class, or the type that a factory method returns.</summary>
    public Type ImplementationType { get; }

    /// <summary>Its name. One that is set is also its service key.</summary>
    public string Name
    {
        get => Key as string ?? (IsComponent ? _defaultName : TypeNames.Short(ImplementationType));
        set => Key = value;
    }

    /// <summary>How long an instance lives. With a <see cref="Scope"/>, it counts as scoped.</summary>
    public ServiceLifetime Lifetime { get => Scope is null ? field : ServiceLifetime.Scoped; set; }

    /// <summary>The scope of the application's own that it lives in, such as a session.</summary>
    public string? Scope { get; set; }

    /// <summary>The types that it is registered under.</summary>
    public IList<Type> ServiceTypes { get; }

    /// <summary>Whether it is the one to inject where several would do.</summary>
    public bool IsPrimary { get; set; }

    /// <summary>Whether a singleton is made when first needed, and not at start-up.</summary>
    public bool IsLazy { get; set; }

    /// <summary>Its place in a list. The lowest comes first.</summary>
    public int Order { get => GivenOrder ?? 0; set => GivenOrder = value; }

    /// <summary>The names of components that start before it.</summary>
    public IList<string> DependsOnNames { get; }

    /// <summary>
    /// Values for constructor parameters, injected members and public properties, by name in any letter case. Text is converted,
    /// or names a component if a service is wanted.
    /// </summary>
    public IDictionary<string, object?> Values => _values ??= new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The attributes of its class or factory method, then those that are on them.</summary>
    public IReadOnlyList<Attribute> Attributes { get; }

    /// <summary>Where it came from, for the report.</summary>
    public string Origin { get; set; } = "code";

    /// <summary>What is the same each time that the definition is read.</summary>
    internal object Identity { get; set; }

    internal object? Key { get; private set; }

    internal int? GivenOrder { get; private set; }

    internal IList<Type> DependsOnTypes { get; }

    internal ComponentSource Source { get; set; }

    internal Inclusion Inclusion => field ??= new();

    internal bool HasValues => _values is { Count: > 0 };

    /// <summary>Whether it is a component, and not an ordinary registration.</summary>
    internal bool IsComponent => Source.Registration is null;

    internal bool IsOpen => ImplementationType.IsGenericTypeDefinition;

    /// <summary>Its class, and its name if that is another.</summary>
    public override string ToString() => LabelFor(ImplementationType);

    internal string LabelFor(Type type) =>
        Key is string || Source.Method is not null ? $"{TypeNames.Of(type)} \"{Name}\"" : TypeNames.Of(type);

    internal bool TryGetValue(string name, out object? value)
    {
        value = null;
        return _values?.TryGetValue(name, out value) == true;
    }
}
