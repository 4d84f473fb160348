using System.Runtime.CompilerServices;
using Polly;
using Polly.Retry;

namespace Springwood.Resilience;

/// <summary>One call of a retryable method, and the pipeline that asks it what to do. All calls on a clock share that.</summary>
internal sealed record RetryPipeline(RetryableAttribute Written, RetrySchedule Schedule, Attempts Attempts)
{
    private static readonly ConditionalWeakTable<TimeProvider, ResiliencePipeline> ByClock = [];

    public static ResiliencePipeline On(TimeProvider clock) => ByClock.GetValue(clock, Build);

    private static ResiliencePipeline Build(TimeProvider clock) => new ResiliencePipelineBuilder { TimeProvider = clock }
        .AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = int.MaxValue,
            ShouldHandle = static ended => new(Of(ended.Context).Retries(ended.Outcome.Exception, ended.AttemptNumber)),
            DelayGenerator = static ended => new(Of(ended.Context).Schedule.PauseAfter(ended.AttemptNumber)),
            OnRetry = static retry =>
            {
                Of(retry.Context).Attempts.NotePause(retry.Outcome.Exception!, retry.RetryDelay);
                return default;
            },
        })
        .Build();

    private static RetryPipeline Of(ResilienceContext context) =>
        (RetryPipeline)context.Properties.GetValue(PipelineCall.State, null)!;

    private bool Retries(Exception? failure, int earlierRetries) =>
        failure is not null && earlierRetries < Schedule.MaxRetries && IsPassing(failure) && Attempts.MayRepeat();

    /// <summary>The nearest class that either list names decides, as for a rollback.</summary>
    private bool IsPassing(Exception failure)
    {
        for (var type = failure.GetType(); type is not null; type = type.BaseType)
        {
            if (Written.NoRetryFor.Contains(type))
            {
                return false;
            }

            if (Written.RetryFor.Contains(type))
            {
                return true;
            }
        }

        return Written.RetryFor.Length == 0 && failure switch
        {
            // HttpClient reports its own time-out as a cancellation.
            OperationCanceledException => failure.InnerException is TimeoutException,
            ArgumentValidationException or AccessDeniedException => false,
            _ => true,
        };
    }
}
