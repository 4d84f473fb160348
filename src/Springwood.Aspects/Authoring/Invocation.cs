using Springwood.Aspects;

namespace Springwood;

/// <summary>A call of an advised method, as the hooks of one aspect see it.</summary>
public sealed class Invocation : ICall
{
    private readonly object?[] _arguments;
    private bool[]? _isChanged;

    private Invocation(AdvisedMethod method, object? instance, Type targetType)
    {
        Method = method;
        Instance = instance;
        TargetType = targetType;
        _arguments = new object?[method.Parameters.Count];
    }

    /// <inheritdoc/>
    public AdvisedMethod Method { get; }

    /// <inheritdoc/>
    public object? Instance { get; }

    /// <inheritdoc/>
    public Type TargetType { get; }

    /// <summary>The arguments. A span is null here.</summary>
    public IReadOnlyList<object?> Arguments => _arguments;

    /// <summary>The result, once there is one; for a task, the task's own. Setting it changes what the caller gets.</summary>
    public object? Result { get; set; }

    /// <summary>Anything that one hook leaves for the next.</summary>
    public object? State { get; set; }

    internal bool HasReturned { get; set; }

    /// <summary>
    /// Ends the call with a result, in place of running the method or of its exception. Null gives the type's default.
    /// </summary>
    public void Return(object? result = null)
    {
        Result = result;
        HasReturned = true;
    }

    /// <inheritdoc/>
    public TValue GetArgument<TValue>(int index) => ArgumentCast.To<TValue>(_arguments[index], Method, index);

    /// <inheritdoc/>
    public TValue GetArgument<TValue>(string name) => GetArgument<TValue>(Method.IndexOf(name));

    /// <inheritdoc/>
    public void SetArgument<TValue>(int index, TValue value)
    {
        _arguments[index] = value;
        (_isChanged ??= new bool[_arguments.Length])[index] = true;
    }

    /// <inheritdoc/>
    public void SetArgument<TValue>(string name, TValue value) => SetArgument(Method.IndexOf(name), value);

    internal static Invocation Of<TCall>(ref TCall call)
        where TCall : struct, ICall, allows ref struct
    {
        var invocation = new Invocation(call.Method, call.Instance, call.TargetType);
        invocation.Load(ref call, outsToo: false);
        return invocation;
    }

    internal void Load<TCall>(ref TCall call, bool outsToo)
        where TCall : struct, ICall, allows ref struct
    {
        for (int i = 0; i < _arguments.Length; i++)
        {
            if (Method.Parameters[i] is { IsOpaque: false } parameter && (outsToo || !parameter.IsOut))
            {
                _arguments[i] = call.GetArgument<object?>(i);
            }
        }
    }

    internal void Store<TCall>(ref TCall call)
        where TCall : struct, ICall, allows ref struct
    {
        for (int i = 0; i < _isChanged?.Length; i++)
        {
            if (_isChanged[i])
            {
                call.SetArgument(i, _arguments[i]);
            }
        }

        _isChanged = null;
    }

    internal void Take<T>(T result) => Result = typeof(T) == typeof(NoResult) ? null : result;

    internal T ResultAs<T>() => Result switch
    {
        T result => result,
        _ when Result is null || typeof(T) == typeof(NoResult) => default!,
        _ => throw new InvalidCastException(
            $"Advice gave {Method} a result of type {Result.GetType()}, but it returns {typeof(T)}."),
    };
}
