using System.Buffers.Text;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using Springwood.Context;

namespace Springwood.Logging.Layouts;

/// <summary>An event's place in a trace, in SkyWalking's terms.</summary>
internal sealed record SkyWalkingTrace(string TraceId, string SegmentId, int SpanId)
{
    /// <summary>The header's name, and the context key and activity property under which it is sought.</summary>
    public const string Header = "sw8";

    private const int LongestHeader = 2048;
    private const int LongestId = 256;

    /// <summary>
    /// Reads version 3 of the header: sampling, trace, parent segment, parent span and four names, with dashes between them. Null
    /// if it is anything else, since it comes from outside.
    /// </summary>
    public static SkyWalkingTrace? Parse(string? header) =>
        header is { Length: <= LongestHeader } && header.Split('-') is ["0" or "1", var trace, var segment, var span, _, _, _, _]
        && Decode(trace) is { } traceId && Decode(segment) is { } segmentId
        && int.TryParse(span, NumberStyles.None, CultureInfo.InvariantCulture, out int spanId)
            ? new SkyWalkingTrace(traceId, segmentId, spanId)
            : null;

    /// <summary>Has web requests look for the header from now on, since a layout prints it.</summary>
    public static void ReadFromRequests() => TraceHeaders.Add(new TraceHeader(Header, Attach));

    /// <summary>
    /// Makes a request's header known to its activity, which events keep even in a queue. Returns one to dispose.
    /// </summary>
    private static Activity? Attach(string? header)
    {
        if (Parse(header) is not { } trace)
        {
            return null;
        }

        var own = Activity.Current is null ? new Activity(Header).Start() : null;
        Activity.Current!.SetCustomProperty(Header, trace);
        return own;
    }

    /// <summary>The trace that a header has named for this event, if any.</summary>
    public static SkyWalkingTrace? Of(LogEvent logEvent)
    {
        var trace = logEvent.Context.IndexOf(Header) >= 0 ? Parse(logEvent.Context.GetText(Header)) : null;
        for (var activity = logEvent.Activity; trace is null && activity is not null; activity = activity.Parent)
        {
            trace = activity.GetCustomProperty(Header) as SkyWalkingTrace;
        }

        return trace;
    }

    private static string? Decode(string base64) =>
        Base64.IsValid(base64, out int length) && length is > 0 and <= LongestId
        && Encoding.ASCII.GetString(Convert.FromBase64String(base64)) is var id
        && id.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '_' or ':' or '@')
            ? id
            : null;
}
