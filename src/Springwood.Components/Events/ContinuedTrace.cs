using System.Diagnostics;

namespace Springwood.Components;

/// <summary>Carries a publisher's trace on into the work that it has caused.</summary>
internal static class ContinuedTrace
{
    /// <summary>Starts a consumer's span. With no listener there is still an activity, so that the log has the trace's id.</summary>
    /// <param name="source">Whose span it is.</param>
    /// <param name="name">The span's name.</param>
    /// <param name="parent">The publisher's <c>traceparent</c>. One that cannot be read starts a new trace.</param>
    /// <param name="state">The publisher's <c>tracestate</c>.</param>
    public static Activity? Start(ActivitySource source, string name, string? parent, string? state)
    {
        bool isTraced = ActivityContext.TryParse(parent, state, isRemote: true, out var context);
        var activity = source.StartActivity(name, ActivityKind.Consumer, context);
        if (activity is null && isTraced)
        {
            return new Activity(name) { TraceStateString = state }.SetParentId(parent!).Start();
        }

        return activity;
    }
}
