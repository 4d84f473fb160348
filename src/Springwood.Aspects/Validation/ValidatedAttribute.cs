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
[System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "Advice is called on its aspect.")]
public sealed class ValidatedAttribute : AspectAttribute
{
    /// <summary>Advises a synchronous method.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        CheckArguments(ref call);
        var result = call.Proceed();
        return Checked(result, call.Method, call.Instance);
    }

    /// <summary>Advises a task or an enumeration.</summary>
    public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        CheckArguments(ref call);
        return Checked(await call.ProceedAsync().ConfigureAwait(false), call.Method, call.Instance);
    }

    private static void CheckArguments<TCall>(ref TCall call)
        where TCall : struct, ICall, allows ref struct
    {
        var method = call.Method;
        var check = new GraphCheck(call.Instance);
        for (int i = 0; i < method.Parameters.Count; i++)
        {
            // Reading a span throws, which is right only where it has a rule that would go unchecked.
            if (method.Parameters[i] is { IsOut: false } parameter
                && (!parameter.IsOpaque || parameter.GetAttribute<ValidationAttribute>() is not null))
            {
                check.Run(parameter, call.GetArgument<object?>(i));
            }
        }

        if (check.Errors is { } errors)
        {
            throw new ArgumentValidationException($"{method} was given invalid arguments. {check}", errors);
        }
    }

    private static T Checked<T>(T result, AdvisedMethod method, object? instance)
    {
        if (typeof(T) == typeof(NoResult))
        {
            return result;
        }

        var check = new GraphCheck(instance);
        check.Run(method.Result, result);
        return check.Errors is null ? result : throw new ValidationException($"{method} returned an invalid result. {check}");
    }
}
