using System.Diagnostics;
using System.Runtime.CompilerServices;
using Polly;

namespace Springwood.Resilience;

/// <summary>Runs a call through one of Polly's pipelines, and gives each attempt the pipeline's token.</summary>
[StackTraceHidden]
internal static class PipelineCall
{
    /// <summary>The call's own state, for a pipeline that all calls share.</summary>
    public static readonly ResiliencePropertyKey<object?> State = new("Springwood.State");

    public static unsafe T Run<TCall, T>(ref TCall call, object pipeline, Attempts attempts, object? state = null)
        where TCall : struct, ICall<T>, allows ref struct
    {
        // A delegate cannot hold a ref struct. Closing the attempts keeps this one from running once the call has left the stack.
        nint address = (nint)Unsafe.AsPointer(ref call);
        int tokenIndex = CallParts.TokenIndexOf(call.Method);
        var context = Rent(call.Method, attempts, state);
        try
        {
            return pipeline is ResiliencePipeline<T> typed
                ? typed.Execute(Attempt, context)
                : ((ResiliencePipeline)pipeline).Execute(Attempt, context);
        }
        catch (OperationCanceledException) when (attempts.WasRefused)
        {
            return attempts.LastOutcome<T>();
        }
        finally
        {
            attempts.Close();
            ResilienceContextPool.Shared.Return(context);
            if (attempts.ContextAfter is { } after)
            {
                ExecutionContext.Restore(after);
            }
        }

        T Attempt(ResilienceContext each) => attempts.Run(Proceed, each.CancellationToken);

        T Proceed(CancellationToken token)
        {
            ref var held = ref Unsafe.AsRef<TCall>((void*)address);
            if (tokenIndex >= 0)
            {
                held.SetArgument(tokenIndex, token);
            }

            return held.Proceed();
        }
    }

    public static async ValueTask<T> RunAsync<TCall, T>(TCall call, object pipeline, Attempts attempts, object? state = null)
        where TCall : struct, IAsyncCall<T>
    {
        int tokenIndex = CallParts.TokenIndexOf(call.Method);
        var context = Rent(call.Method, attempts, state);
        try
        {
            var running = pipeline is ResiliencePipeline<T> typed
                ? typed.ExecuteAsync(Attempt, context)
                : ((ResiliencePipeline)pipeline).ExecuteAsync(Attempt, context);
            return await running.ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (attempts.WasRefused)
        {
            return attempts.LastOutcome<T>();
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }

        ValueTask<T> Attempt(ResilienceContext each) => attempts.RunAsync(Proceed, each.CancellationToken);

        ValueTask<T> Proceed(CancellationToken token)
        {
            // Hedged attempts run side by side, each with its own token.
            var own = call;
            if (tokenIndex >= 0)
            {
                own.SetArgument(tokenIndex, token);
            }

            return own.ProceedAsync();
        }
    }

    // Each attempt starts in the caller's synchronization context, as the first does.
    private static ResilienceContext Rent(AdvisedMethod method, Attempts attempts, object? state)
    {
        var context = ResilienceContextPool.Shared.Get(
            method.ToString(), continueOnCapturedContext: true, attempts.Stop?.Token ?? attempts.CallersToken);
        context.Properties.Set(State, state);
        return context;
    }
}
