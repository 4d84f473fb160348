namespace Springwood.Logging.Shipping;

/// <summary>The context keys by which a search finds a piece of work in a log table.</summary>
internal static class IndexedIds
{
    public static readonly string[] Keys = ["errorId", "requestId", "runId", "messageId", "causeId", "traceId"];
}
