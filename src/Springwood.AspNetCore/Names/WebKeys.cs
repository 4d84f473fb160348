namespace Springwood.AspNetCore;

/// <summary>The context keys that this package sets.</summary>
internal static class WebKeys
{
    public const string RequestId = "requestId";
    public const string ErrorId = ErrorIds.Key;
    public const string RunId = "runId";
    public const string UserName = "userName";

    /// <summary>Whether the key is one by which events are found, so that a caller's text must never replace it.</summary>
    public static bool IsReserved(string key) => key is RequestId or ErrorId or "traceId" or "spanId";
}
