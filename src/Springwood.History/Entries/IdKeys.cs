namespace Springwood.History;

/// <summary>The keys of the fields that tie an event to a piece of work.</summary>
internal static class IdKeys
{
    public const string Error = "errorId";
    public const string Request = "requestId";
    public const string Trace = "traceId";
    public const string Span = "spanId";
    public const string Run = "runId";
    public const string Message = "messageId";

    /// <summary>The id of the work that caused this one, where no other id is shared with it.</summary>
    public const string Cause = "causeId";

    public static readonly string[] All = [Error, Request, Trace, Run, Message, Cause];
}
