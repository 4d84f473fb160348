using System.Diagnostics;

namespace Springwood.Resilience;

/// <summary>
/// Runs a method again when it throws, each time in a fresh transaction if it is <c>[Transactional]</c>. It is not run again
/// inside a caller's transaction, after a commit or one in doubt, or once its caller has cancelled.
/// </summary>
[AspectOrder(40)]
[AttributeUsage(CallParts.Targets)]
[StackTraceHidden]
public sealed class RetryableAttribute : AspectAttribute
{
    private readonly LiveSettings<RetrySchedule> _schedule;

    /// <summary>Tries again up to three times.</summary>
    public RetryableAttribute() => _schedule = new("[Retryable]", settings => RetrySchedule.Read(this, settings));

    /// <summary>How many attempts may follow the first. The default is 3.</summary>
    public int MaxRetries { get; init; } = 3;

    /// <summary>The pause before the first retry, or <c>${Key}</c> for a setting. The default is <c>200ms</c>.</summary>
    public string Delay { get; init; } = "200ms";

    /// <summary>How many times as long each pause is as the one before. The default is 2.</summary>
    public double Multiplier { get; init; } = 2;

    /// <summary>The longest pause, or <c>${Key}</c>. By default 30 s, or <see cref="Delay"/> if that is more.</summary>
    public string? MaxDelay { get; init; }

    /// <summary>The share, from 0 to 1, by which chance may shorten a pause. The default is 0.2.</summary>
    public double Jitter { get; init; } = 0.2;

    /// <summary>The exceptions to retry. By default all but cancellations, refused users and invalid arguments.</summary>
    public Type[] RetryFor { get; init; } = [];

    /// <summary>Exceptions that are not retried, though a base class of theirs is.</summary>
    public Type[] NoRetryFor { get; init; } = [];

    /// <summary>A section of the settings, whose keys replace the numbers and times here. A reload applies.</summary>
    public string? Settings { get; init; }

    /// <summary>Advises a synchronous method.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        var retry = Prepare(ref call, isSynchronous: true);
        return PipelineCall.Run<TCall, T>(ref call, RetryPipeline.On(CallParts.ClockOf(call.Instance)), retry.Attempts, retry);
    }

    /// <summary>Advises a task.</summary>
    public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        var retry = Prepare(ref call, isSynchronous: false);
        var pipeline = RetryPipeline.On(CallParts.ClockOf(call.Instance));
        return await PipelineCall.RunAsync<TCall, T>(call, pipeline, retry.Attempts, retry).ConfigureAwait(false);
    }

    private RetryPipeline Prepare<TCall>(ref TCall call, bool isSynchronous)
        where TCall : struct, ICall, allows ref struct => new(
            this,
            _schedule.Get(call.Method, call.Instance),
            new Attempts(this, call.Method, isSynchronous, CallParts.TokenOf(ref call)));
}
