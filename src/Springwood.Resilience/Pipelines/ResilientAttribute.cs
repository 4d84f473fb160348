using System.Diagnostics;
using Polly;
using Polly.Registry;

namespace Springwood.Resilience;

/// <summary>
/// Runs a method in a named pipeline of Polly's, and passes the pipeline's token to its <see cref="CancellationToken"/>. Whatever
/// the pipeline says, the method runs once inside a caller's transaction, and not again after a commit or one in doubt.
/// </summary>
/// <param name="pipeline">The name that was given to <c>AddResiliencePipeline</c>, or the key of a pipeline as a service.</param>
[AspectOrder(50)]
[AttributeUsage(CallParts.Targets)]
[StackTraceHidden]
public sealed class ResilientAttribute(string pipeline) : AspectAttribute
{
    /// <summary>The pipeline's name.</summary>
    public string Pipeline { get; } = pipeline;

    /// <summary>Advises a synchronous method.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        var token = CallParts.TokenOf(ref call);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
        var attempts = new Attempts(this, call.Method, isSynchronous: true, token) { Stop = stop };
        try
        {
            return PipelineCall.Run<TCall, T>(ref call, Find<T>(call.Method, call.Instance), attempts);
        }
        catch (OperationCanceledException cancelled) when (token.IsCancellationRequested)
        {
            throw OfCaller(cancelled, token);
        }
    }

    /// <summary>Advises a task.</summary>
    public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        var token = CallParts.TokenOf(ref call);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
        var attempts = new Attempts(this, call.Method, isSynchronous: false, token) { Stop = stop };
        try
        {
            return await PipelineCall.RunAsync<TCall, T>(call, Find<T>(call.Method, call.Instance), attempts)
                .ConfigureAwait(false);
        }
        catch (OperationCanceledException cancelled) when (token.IsCancellationRequested)
        {
            throw OfCaller(cancelled, token);
        }
    }

    // The caller knows its cancellation by its own token.
    private static OperationCanceledException OfCaller(OperationCanceledException cancelled, CancellationToken token) =>
        new(cancelled.Message, cancelled, token);

    private object Find<T>(AdvisedMethod method, object? instance)
    {
        if (Advice.FindService<ResiliencePipelineProvider<string>>(instance) is { } provider)
        {
            if (provider.TryGetPipeline<T>(Pipeline, out var typed))
            {
                return typed;
            }

            if (provider.TryGetPipeline(Pipeline, out var untyped))
            {
                return untyped;
            }
        }

        return (object?)Advice.FindService<ResiliencePipeline<T>>(instance, Pipeline)
            ?? Advice.FindService<ResiliencePipeline>(instance, Pipeline)
            ?? throw new InvalidOperationException(
                $"[Resilient] on {method} finds no pipeline \"{Pipeline}\" for any result or for {typeof(T).Name}. Call "
                + $"services.AddResiliencePipeline(\"{Pipeline}\", …) of Polly.Extensions. With no container, write "
                + $"'using var _ = Advice.Supply(pipeline, \"{Pipeline}\");'.");
    }
}
