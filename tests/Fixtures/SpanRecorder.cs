using System.Collections.Concurrent;
using System.Diagnostics;

namespace Springwood.Tests;

/// <summary>Listens to one source, as a tracer would. Given a trace, it leaves other tests' work alone.</summary>
internal sealed class SpanRecorder : IDisposable
{
    private readonly ConcurrentQueue<Activity> _ended = [];
    private readonly ActivityListener _listener;

    public SpanRecorder(string source, Activity trace = null)
    {
        _listener = new()
        {
            ShouldListenTo = each => each.Name == source,
            Sample = (ref options) => trace is null || options.Parent.TraceId == trace.TraceId
                ? ActivitySamplingResult.AllDataAndRecorded
                : ActivitySamplingResult.None,
            ActivityStopped = span =>
            {
                // A listener also hears of the spans that another has sampled.
                if (trace is null || span.TraceId == trace.TraceId)
                {
                    _ended.Enqueue(span);
                }
            },
        };
        ActivitySource.AddActivityListener(_listener);
    }

    /// <summary>All that a span would export as text.</summary>
    public static string TextOf(Activity span) =>
        $"{span.DisplayName} {span.StatusDescription} {string.Join(' ', span.TagObjects)} {span.Events.Count()}";

    public Activity[] Await(string name, int count = 1)
    {
        Eventually.True(() => Ended().Length >= count, $"{count} spans named {name} have ended");
        return Ended();

        Activity[] Ended() => [.. _ended.Where(span => span.DisplayName == name)];
    }

    public void Dispose() => _listener.Dispose();
}
