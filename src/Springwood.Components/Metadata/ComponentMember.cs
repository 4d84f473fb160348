using System.Diagnostics;

namespace Springwood.Components;

/// <summary>
/// A property, field or method that has attributes, whatever its access. Given a wrapper, it acts on the real object inside.
/// </summary>
[StackTraceHidden]
public sealed class ComponentMember
{
    private readonly ParameterInfo[] _parameters;
    private readonly Type _declaringType;
    private MethodInvoker? _invoker;
    private MethodInvoker? _setter;

    internal ComponentMember(MemberInfo info, Attribute[] attributes)
    {
        Info = info;
        Attributes = attributes;
        _declaringType = info.DeclaringType!;
        _parameters = (info as MethodInfo)?.GetParameters() ?? [];
        Type = (info as MethodInfo)?.ReturnType ?? (info as PropertyInfo)?.PropertyType ?? ((FieldInfo)info).FieldType;
    }

    /// <summary>Its name.</summary>
    public string Name => Info.Name;

    /// <summary>The member as reflection has it.</summary>
    public MemberInfo Info { get; }

    /// <summary>The type of the property or field, or what the method returns.</summary>
    public Type Type { get; }

    /// <summary>Whether it is a method.</summary>
    public bool IsMethod => Info is MethodInfo;

    /// <summary>Whether it is a method that returns a <see cref="Task"/> or a <see cref="ValueTask"/>.</summary>
    public bool IsAsync =>
        IsMethod && (Type.IsAssignableTo(typeof(Task)) || Type == typeof(ValueTask) || IsValueTaskOfResult(Type));

    /// <summary>A method's parameters.</summary>
    public IReadOnlyList<ParameterInfo> Parameters => _parameters;

    /// <summary>Its attributes, then those that are on them, to any depth.</summary>
    public IReadOnlyList<Attribute> Attributes { get; }

    /// <summary>The nearest attribute of a type, or null.</summary>
    public T? FindAttribute<T>()
        where T : Attribute => Attributes.Find<T>();

    /// <summary>Reads the property or field.</summary>
    public object? GetValue(object? instance) => Info switch
    {
        FieldInfo field => field.GetValue(Real(instance)),
        PropertyInfo { GetMethod: { } getter } =>
            getter.Invoke(Real(instance), BindingFlags.DoNotWrapExceptions, null, null, null),
        _ => throw new InvalidOperationException($"{this} has no value to read."),
    };

    /// <summary>Sets the property or field.</summary>
    public void SetValue(object? instance, object? value)
    {
        if (Info is FieldInfo field)
        {
            field.SetValue(Real(instance), value);
            return;
        }

        _setter ??= MethodInvoker.Create(
            (Info as PropertyInfo)?.SetMethod ?? throw new InvalidOperationException($"{this} has no setter."));
        _setter.Invoke(Real(instance), value);
    }

    /// <summary>Calls the method. What it throws is not wrapped.</summary>
    public object? Invoke(object? instance, params Span<object?> arguments)
    {
        var invoker = _invoker ??= MethodInvoker.Create(
            Info as MethodInfo ?? throw new InvalidOperationException($"{this} is no method."));
        return invoker.Invoke(Real(instance), arguments);
    }

    /// <summary>Calls the method, and waits for its task if it returns one.</summary>
    public ValueTask InvokeAsync(object? instance, params Span<object?> arguments) => Invoke(instance, arguments) switch
    {
        null => default,
        Task task => new(task),
        ValueTask task => task,
        var result => IsValueTaskOfResult(Type) ? new(AsTask(result)) : default,
    };

    /// <summary>Such as <c>Shelter.Kennel.Open</c>.</summary>
    public override string ToString() => $"{TypeNames.Of(_declaringType)}.{Name}";

    internal bool Has<T>()
        where T : Attribute => FindAttribute<T>() is not null;

    /// <summary>Calls a method that takes nothing, or a cancellation token.</summary>
    internal ValueTask RunAsync(object? instance, CancellationToken cancellation) =>
        _parameters.Length == 0 ? InvokeAsync(instance) : InvokeAsync(instance, cancellation);

    private static bool IsValueTaskOfResult(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ValueTask<>);

    [DynamicDependency(nameof(ValueTask<>.AsTask), typeof(ValueTask<>))]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The dependency above keeps it.")]
    private static Task AsTask(object task) => (Task)task.GetType().GetMethod(nameof(ValueTask<>.AsTask))!.Invoke(task, null)!;

    private object? Real(object? instance) =>
        instance is null || instance.GetType() == _declaringType || _declaringType.IsInstanceOfType(instance)
            ? instance
            : Wrappers.Unwrap(instance);
}
