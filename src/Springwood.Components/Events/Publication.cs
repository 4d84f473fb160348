using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Springwood.Components;

/// <summary>An event on its way to its subscribers.</summary>
/// <param name="Event">The event.</param>
/// <param name="Failures">Collects the subscribers' failures. With none, they are logged.</param>
/// <param name="Cancellation">The publisher's token.</param>
internal readonly record struct Publication(object Event, List<Exception>? Failures, CancellationToken Cancellation)
{
    /// <summary>Whether it has been postponed for one subscriber, whose lock it now has.</summary>
    public bool HoldsLock { get; init; }

    public void ReportFailure(EventHost host, string subscriber, Exception exception)
    {
        if (Failures is null)
        {
            string errorId = host.Log.ErrorWithId(
                exception, $"{subscriber} failed on {TypeNames.Of(Event.GetType()):@eventType}");
            if (Activity.Current is { } span && span.Source == Spans.Events)
            {
                span.Fail(exception, errorId);
            }
        }
        else
        {
            Failures.Add(exception);
        }
    }

    public void ThrowFailures()
    {
        if (Failures is { Count: > 0 })
        {
            ExceptionDispatchInfo.Throw(Failures is [var only] ? only : new AggregateException(Failures));
        }
    }
}
