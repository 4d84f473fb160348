using System.Diagnostics;
using System.Diagnostics.Metrics;
using Springwood.Aspects;
using Springwood.Diagnostics;

namespace Springwood;

/// <summary>
/// Runs a method in an <see cref="Activity"/>, records its duration in the histogram <c>springwood.method.duration</c>, and warns
/// when it is slow. The activity source and the meter are both named <c>Springwood.Aspects</c>.
/// </summary>
[AspectOrder(-300)]
[AttributeUsage(Targets)]
[StackTraceHidden]
public sealed class TimedAttribute : AspectAttribute
{
    private const string Source = "Springwood.Aspects";

    private static readonly ActivitySource Activities = new(Source);
    private static readonly Histogram<double> Durations = new Meter(Source).CreateHistogram(
        "springwood.method.duration",
        "s",
        "The duration of methods with [Timed].",
        tags: null,
        new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10],
        });

    /// <summary>The activity's name, and the histogram's tag <c>method</c>. By default the class and the method.</summary>
    public string? Name { get; init; }

    /// <summary>The duration past which a call logs a warning. With 0, the default, none does.</summary>
    public int WarnAfterMilliseconds { get; init; }

    /// <summary>Advises a synchronous method.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        using var timing = Start(ref call);
        try
        {
            return call.Proceed();
        }
        catch (Exception exception)
        {
            timing?.Failure = exception;
            throw;
        }
    }

    /// <summary>Advises a task or an enumeration.</summary>
    public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        using var timing = Start(ref call);
        try
        {
            return await call.ProceedAsync().ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            timing?.Failure = exception;
            throw;
        }
    }

    private Timing? Start<TCall>(ref TCall call)
        where TCall : struct, ICall, allows ref struct =>
        WarnAfterMilliseconds > 0 || Durations.Enabled || Activities.HasListeners() || Wait.IsWanted
            ? new Timing(
                Name ?? $"{call.TargetType.Name.Split('`')[0]}.{call.Method.Name}",
                WarnAfterMilliseconds,
                call.Method.LoggerOf(call.TargetType),
                AspectServices.FindClock(call.Instance))
            : null;

    private sealed class Timing(string method, int limitMs, ILogger log, TimeProvider time) : IDisposable
    {
        private readonly Wait? _wait = Wait.Begin("method");
        private readonly Activity? _activity = Activities.StartActivity(method);
        private readonly long _start = time.GetTimestamp();

        public Exception? Failure { get; set; }

        public void Dispose()
        {
            var elapsed = time.GetElapsedTime(_start);
            _wait?.End(method, hasFailed: Failure is not null);
            var tags = new TagList { { "method", method } };
            if (Failure?.GetType().FullName is { } errorType)
            {
                tags.Add("error.type", errorType);
                _activity?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", errorType);
            }

            Durations.Record(elapsed.TotalSeconds, tags);
            if (limitMs > 0 && elapsed.TotalMilliseconds > limitMs)
            {
                log.Warn($"{method} took {Math.Round(elapsed.TotalMilliseconds, 1):@elapsedMs} ms, more than its {limitMs} ms");
            }

            _activity?.Dispose();
        }
    }
}
