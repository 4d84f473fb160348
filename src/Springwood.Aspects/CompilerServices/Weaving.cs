using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Springwood.Aspects;

namespace Springwood.CompilerServices;

/// <summary>What the generated wrappers of advised methods call.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[StackTraceHidden]
public static class Weaving
{
    /// <summary>Whether a test has switched the aspect off in this flow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsOff(AspectAttribute aspect) => Overrides.AnyAreOff && Overrides.IsOff(aspect);

    /// <summary>Checks that an aspect has the order that the compiler took it to have.</summary>
    public static T Ordered<T>(T aspect, int order)
        where T : AspectAttribute => aspect.Order == 0 || aspect.Order == order ? aspect : throw new InvalidOperationException(
            $"{typeof(T).Name} sets its Order at run time, but aspects are stacked at compile time. Put "
            + $"[AspectOrder({aspect.Order})] on its class.");

    /// <summary>Converts an argument to or from the type that advice names.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TTo Read<TFrom, TTo>(TFrom value, AdvisedMethod method, int index) =>
        typeof(TFrom) == typeof(TTo) ? Unsafe.As<TFrom, TTo>(ref value) : ArgumentCast.To<TTo>(value, method, index);

    /// <summary>The failure for an argument that advice cannot reach.</summary>
    public static Exception NoArgument(AdvisedMethod method, int index) => (uint)index < method.Parameters.Count
        ? new InvalidOperationException(
            $"\"{method.Parameters[index].Name}\" of {method} is a ref struct, which advice cannot read or change.")
        : new ArgumentOutOfRangeException(nameof(index), index, $"{method} has {method.Parameters.Count} parameters.");

    /// <summary>The failure of an assembly that the build step has not seen.</summary>
    public static Exception NotWoven(string assembly) => new InvalidOperationException(
        $"{assembly} has advised methods, but Springwood's build step has not run on it, so they would run without their advice. "
        + "Reference the package Springwood.Aspects without excluding its build assets, and rebuild.");

    /// <summary>A plain task as one with a result.</summary>
    public static ValueTask<NoResult> WithResult(Task task) => WithResult(new ValueTask(task));

    /// <summary>A plain task as one with a result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ValueTask<NoResult> WithResult(ValueTask task)
    {
        if (!task.IsCompletedSuccessfully)
        {
            return AwaitAsync(task);
        }

        task.GetAwaiter().GetResult();
        return default;
    }

    /// <summary>A task with no result as a plain one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ValueTask WithoutResult(ValueTask<NoResult> task)
    {
        if (!task.IsCompletedSuccessfully)
        {
            return new ValueTask(task.AsTask());
        }

        _ = task.Result;
        return default;
    }

    private static async ValueTask<NoResult> AwaitAsync(ValueTask task)
    {
        await task.ConfigureAwait(false);
        return default;
    }
}

/// <summary>Tells the build step which method a generated wrapper belongs to.</summary>
/// <param name="type">The method's type, by its name in metadata.</param>
/// <param name="method">The method's name in metadata.</param>
/// <param name="isStatic">Whether the wrapper takes no instance.</param>
/// <param name="arity">The number of the method's own type parameters.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Class)]
public sealed class WrapsAttribute(string type, string method, bool isStatic, int arity) : Attribute
{
    /// <summary>Whether it is a partial method, which the compiler drops unless another generator implements it.</summary>
    public bool MayBeAbsent { get; init; }

    /// <inheritdoc/>
    public override string ToString() => $"{(isStatic ? "static " : "")}{type}::{method}`{arity}";
}
