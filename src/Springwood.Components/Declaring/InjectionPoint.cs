namespace Springwood.Components;

/// <summary>A parameter, property or field that is being injected.</summary>
public sealed class InjectionPoint
{
    /// <summary>The value of an optional point for which there is nothing.</summary>
    internal static readonly object Absent = new();

    private readonly ParameterInfo? _parameter;

    internal InjectionPoint(Type owner, ComponentMember member)
    {
        OwnerType = owner;
        Member = member.Info;
        Name = member.Name;
        Type = member.Type;
        Attributes = member.Attributes;
    }

    internal InjectionPoint(Type owner, ParameterInfo parameter, InjectAttribute? onMethod = null)
    {
        OwnerType = owner;
        Member = parameter.Member;
        Name = parameter.Name ?? "";
        Type = parameter.ParameterType;
        _parameter = parameter;
        var own = MetaAttributes.Expand(parameter.GetCustomAttributes(inherit: false));
        Attributes = onMethod is null ? own : [.. own, onMethod];
    }

    /// <summary>The class that asks. For an inherited member, it is the derived class.</summary>
    public Type OwnerType { get; }

    /// <summary>The property or field, or the constructor or method that has the parameter.</summary>
    public MemberInfo Member { get; }

    /// <summary>The name of the parameter, property or field.</summary>
    public string Name { get; }

    /// <summary>The type that is asked for.</summary>
    public Type Type { get; }

    /// <summary>Its attributes, then those that are on them, to any depth.</summary>
    public IReadOnlyList<Attribute> Attributes { get; }

    /// <summary>Whether it does without a value: it has a default or a nullable type, or <c>[Inject]</c> says so.</summary>
    public bool IsOptional => HasDefault || FindAttribute<InjectAttribute>() is { Optional: true } || IsNullable();

    internal bool HasDefault => _parameter is { HasDefaultValue: true };

    /// <summary>Reflection gives the default of a nullable enum as a number.</summary>
    internal object? Default
    {
        get
        {
            object? value = HasDefault ? _parameter!.DefaultValue : null;
            return value is not null && Nullable.GetUnderlyingType(Type) is { IsEnum: true } kind
                ? Enum.ToObject(kind, value)
                : value;
        }
    }

    /// <summary>The nearest attribute of a type, or null.</summary>
    public T? FindAttribute<T>()
        where T : Attribute => Attributes.Find<T>();

    /// <summary>Such as <c>parameter "store" of the constructor of Shelter.Kennel</c>.</summary>
    public override string ToString() => Member switch
    {
        ConstructorInfo => $"parameter \"{Name}\" of the constructor of {TypeNames.Of(OwnerType)}",
        MethodInfo => $"parameter \"{Name}\" of {TypeNames.Of(OwnerType)}.{Member.Name}",
        _ => $"{(Member is FieldInfo ? "field" : "property")} {TypeNames.Of(OwnerType)}.{Name}",
    };

    private bool IsNullable()
    {
        var context = new NullabilityInfoContext();
        var nullability = Member switch
        {
            FieldInfo field => context.Create(field),
            PropertyInfo property => context.Create(property),
            _ => context.Create(_parameter!),
        };
        return nullability.WriteState == NullabilityState.Nullable && (Type.IsValueType || !IsTypeParameter());
    }

    // A type parameter with no constraint reads as nullable, though its author did not write that.
    private bool IsTypeParameter() => Member.DeclaringType!.GenericTypeArguments.Contains(Type);
}
