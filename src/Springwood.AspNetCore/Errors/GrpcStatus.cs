using Microsoft.AspNetCore.Http.Features;

namespace Springwood.AspNetCore.Errors;

/// <summary>The outcome of a gRPC call, whose HTTP status is always 200.</summary>
/// <param name="Name">The name of its code.</param>
/// <param name="HttpStatus">The status that stands for it, as google.rpc.Code gives them.</param>
internal sealed record GrpcStatus(string Name, int HttpStatus)
{
    private const string Header = "grpc-status";
    private const int Cancelled = 1;
    private const int Unknown = 2;

    private static readonly GrpcStatus[] ByCode =
    [
        new("OK", 200), new("Cancelled", 499), new("Unknown", 500), new("InvalidArgument", 400), new("DeadlineExceeded", 504),
        new("NotFound", 404), new("AlreadyExists", 409), new("PermissionDenied", 403), new("ResourceExhausted", 429),
        new("FailedPrecondition", 400), new("Aborted", 409), new("OutOfRange", 400), new("Unimplemented", 501),
        new("Internal", 500), new("Unavailable", 503), new("DataLoss", 500), new("Unauthenticated", 401),
    ];

    /// <summary>Null if the request is no gRPC call.</summary>
    public static GrpcStatus? Of(HttpContext context)
    {
        if (context.Response.ContentType?.StartsWith("application/grpc", StringComparison.Ordinal) != true)
        {
            return null;
        }

        // A call that has sent no message has its status among the headers.
        string? text = context.Response.Headers[Header];
        text ??= context.Features.Get<IHttpResponseTrailersFeature>()?.Trailers[Header];
        if (!int.TryParse(text, out int code))
        {
            return null;
        }

        // gRPC gives Unknown for whatever a method throws, also when its client has cancelled it.
        return ByCode.ElementAtOrDefault(code == Unknown && context.RequestAborted.IsCancellationRequested ? Cancelled : code);
    }
}
