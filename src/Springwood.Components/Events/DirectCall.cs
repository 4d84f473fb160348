using System.Runtime.CompilerServices;
using Handler = System.Func<
    object, System.IServiceProvider, System.Threading.CancellationToken, System.Threading.Tasks.ValueTask>;

namespace Springwood.Components;

/// <summary>Calls a singleton's subscriber through a typed delegate, which is quicker than an invoker.</summary>
internal static class DirectCall
{
    /// <summary>Null under Native AOT, and for a method of a rare values.</summary>
    public static Handler? TryBind(ComponentMember member, object? instance)
    {
        if (!RuntimeFeature.IsDynamicCodeSupported || instance is null
            || member.Info is not MethodInfo { ContainsGenericParameters: false } method
            || !method.DeclaringType!.IsInstanceOfType(instance)
            || member.Parameters[0].ParameterType is not { IsByRef: false, IsByRefLike: false, IsPointer: false } eventType)
        {
            return null;
        }

        var binder = (Binder)Activator.CreateInstance(typeof(Binder<>).MakeGenericType(eventType))!;
        return binder.Bind(method, method.IsStatic ? null : instance);
    }

    private abstract class Binder
    {
        public abstract Handler? Bind(MethodInfo method, object? target);
    }

    private sealed class Binder<T> : Binder
    {
        public override Handler? Bind(MethodInfo method, object? target)
        {
            if (As<Func<T, Task?>>() is { } task)
            {
                return (@event, _, _) => Of(task((T)@event));
            }

            if (As<Func<T, CancellationToken, Task?>>() is { } cancellable)
            {
                return (@event, _, token) => Of(cancellable((T)@event, token));
            }

            if (As<Func<T, ValueTask>>() is { } valueTask)
            {
                return (@event, _, _) => valueTask((T)@event);
            }

            if (As<Func<T, CancellationToken, ValueTask>>() is { } cancellableValueTask)
            {
                return (@event, _, token) => cancellableValueTask((T)@event, token);
            }

            return As<Action<T>>() is not { } action ? null : (@event, _, _) =>
            {
                action((T)@event);
                return default;
            };

            TDelegate? As<TDelegate>()
                where TDelegate : Delegate =>
                (TDelegate?)Delegate.CreateDelegate(typeof(TDelegate), target, method, throwOnBindFailure: false);
        }

        private static ValueTask Of(Task? task) => task is null ? default : new(task);
    }
}
