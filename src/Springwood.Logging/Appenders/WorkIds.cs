namespace Springwood.Logging.Appenders;

/// <summary>The context keys that tie an event to a piece of work.</summary>
internal static class WorkIds
{
    public static readonly string[] Keys = ["errorId", "requestId", "runId", "messageId", "causeId", "traceId"];
}
