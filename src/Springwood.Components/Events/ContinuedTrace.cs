using System.Diagnostics;

namespace Springwood.Components;

/// <summary>Carries a publisher's trace on into the work that it has caused.</summary>
internal static class ContinuedTrace
{
    /// <summary>
    /// Starts a consumer's span, as the child of the publisher's and with a link to it. With no listener there is an activity
    /// only if the publisher had one, so that the log has the trace's id.
    /// </summary>
    /// <param name="source">Whose span it is.</param>
    /// <param name="subject">What is processed: a topic, a subscriber or an event's class.</param>
    /// <param name="parent">The publisher's <c>traceparent</c>. One that cannot be read starts a new trace.</param>
    /// <param name="state">The publisher's <c>tracestate</c>.</param>
    /// <param name="messageId">The id that the log has for the message.</param>
    public static Activity? Start(ActivitySource source, string subject, string? parent, string? state, string? messageId = null)
    {
        bool isTraced = ActivityContext.TryParse(parent, state, isRemote: true, out var context);
        if (!isTraced && !source.HasListeners())
        {
            return null;
        }

        string name = $"process {subject}";
        if (source.HasListeners()
            && source.StartActivity(name, ActivityKind.Consumer, context, links: isTraced ? [new(context)] : null) is { } span)
        {
            return span.Describe("process", subject, messageId);
        }

        return isTraced ? new Activity(name) { TraceStateString = state }.SetParentId(parent!).Start() : null;
    }
}
