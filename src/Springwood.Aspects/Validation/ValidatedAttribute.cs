using System.ComponentModel.DataAnnotations;
using System.Diagnostics;
using Springwood.Aspects;

namespace Springwood;

/// <summary>
/// Checks the DataAnnotations of a method's arguments and result, and of their members and elements. Bad arguments throw
/// <see cref="ArgumentValidationException"/>, and a bad result, which is the method's own fault, a plain
/// <see cref="ValidationException"/>.
/// </summary>
[AspectOrder(-100)]
[AttributeUsage(Targets)]
[StackTraceHidden]
public sealed class ValidatedAttribute : AspectAttribute
{
    /// <summary>The groups whose rules are checked, besides those that are in no group.</summary>
    /// <seealso cref="ValidationGroupAttribute"/>
    public string[] Groups { get; init; } = [];

    /// <summary>Whether a null result is invalid. <c>[Required]</c> itself cannot stand on a result.</summary>
    public bool RequireResult { get; init; }

    /// <summary>Advises a synchronous method.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        var arguments = CheckArguments(ref call, out var cancellation);
        WaitForValidators(arguments, cancellation);
        RefuseArguments(arguments, call.Method);
        var result = call.Proceed();
        if (CheckResult(result, call.Method, call.Instance) is { } check)
        {
            WaitForValidators(check, CancellationToken.None);
            RefuseResult(check, call.Method);
        }

        return result;
    }

    /// <summary>Advises a task or an enumeration.</summary>
    public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        var arguments = CheckArguments(ref call, out var cancellation);
        if (arguments.HasPending)
        {
            // The method is to begin in its caller's synchronization context.
            await arguments.RunPendingAsync(cancellation).ConfigureAwait(true);
        }

        RefuseArguments(arguments, call.Method);
        var result = await call.ProceedAsync().ConfigureAwait(false);
        if (CheckResult(result, call.Method, call.Instance) is { } check)
        {
            if (check.HasPending)
            {
                await check.RunPendingAsync(CancellationToken.None).ConfigureAwait(false);
            }

            RefuseResult(check, call.Method);
        }

        return result;
    }

    // A validator's continuation must not need the thread that waits for it.
    private static void WaitForValidators(GraphCheck check, CancellationToken cancellation)
    {
        if (!check.HasPending)
        {
            return;
        }

        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            check.RunPendingAsync(cancellation).AsTask().GetAwaiter().GetResult();
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }
    }

    private static void RefuseArguments(GraphCheck check, AdvisedMethod method)
    {
        if (check.Errors is { } errors)
        {
            throw new ArgumentValidationException($"{method} was given invalid arguments. {check}", errors);
        }
    }

    private static void RefuseResult(GraphCheck check, AdvisedMethod method)
    {
        if (check.Errors is not null)
        {
            throw new ValidationException($"{method} returned an invalid result. {check}");
        }
    }

    private GraphCheck CheckArguments<TCall>(ref TCall call, out CancellationToken cancellation)
        where TCall : struct, ICall, allows ref struct
    {
        var method = call.Method;
        var check = new GraphCheck(call.Instance, Groups);
        cancellation = default;
        for (int i = 0; i < method.Parameters.Count; i++)
        {
            // Reading a span throws, which is right only where it has a rule that would go unchecked.
            if (method.Parameters[i] is { IsOut: false } parameter
                && (!parameter.IsOpaque || parameter.GetAttribute<ValidationAttribute>() is not null))
            {
                object? argument = call.GetArgument<object?>(i);
                cancellation = argument as CancellationToken? ?? cancellation;
                check.Run(parameter, argument);
            }
        }

        return check;
    }

    private GraphCheck? CheckResult<T>(T result, AdvisedMethod method, object? instance)
    {
        if (typeof(T) == typeof(NoResult))
        {
            return null;
        }

        if (RequireResult && result is null)
        {
            throw new ValidationException($"{method} returned null, but its result is required.");
        }

        var check = new GraphCheck(instance, Groups);
        check.Run(method.Result, result);
        return check;
    }
}
