using System.Diagnostics;

namespace Springwood.Components;

/// <summary>What our spans say, in OpenTelemetry's words. Nothing masks them, so they have only names and ids.</summary>
internal static class Spans
{
    /// <summary>The source of queued events.</summary>
    public static ActivitySource Events { get; } = new("Springwood.Events");

    public static Activity Describe(this Activity span, string operation, string destination, string? messageId) => span
        .SetTag("messaging.operation.type", operation)
        .SetTag("messaging.destination.name", destination)
        .SetTag("messaging.message.id", messageId);

    /// <summary>An exception's message may quote a secret, so the span has only its class, and its id in the log.</summary>
    public static void Fail(this Activity span, Exception failure, string? errorId = null) => span
        .SetStatus(ActivityStatusCode.Error)
        .SetTag("error.type", failure.GetType().FullName)
        .SetTag("errorId", errorId);
}
