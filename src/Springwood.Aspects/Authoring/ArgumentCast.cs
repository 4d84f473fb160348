using System.Diagnostics;

namespace Springwood.Aspects;

/// <summary>Casts an argument to the type that advice names, or says why it cannot.</summary>
[StackTraceHidden]
internal static class ArgumentCast
{
    public static TTo To<TTo>(object? value, AdvisedMethod method, int index) => value switch
    {
        TTo converted => converted,
        null when default(TTo) is null => default!,
        _ => throw new InvalidCastException(
            $"The value of \"{method.Parameters[index].Name}\" of {method} is {value?.GetType().ToString() ?? "null"}, which is "
            + $"no {typeof(TTo)}."),
    };
}
