using System.Buffers.Text;
using System.Net;
using System.Text;

namespace Springwood.OpenTelemetry;

/// <summary>What a server has said of one request: a failure, or that it took it, perhaps without some of its records.</summary>
internal sealed record OtlpAnswer(SendResult? Failure, long Rejected = 0, string? Remark = null)
{
    private const int GrpcFrameSize = 5;
    private const string GrpcUnknown = "2";
    private const string GrpcInternal = "13";

    // A wrong key or address is no fault of the events', so they wait until it is put right.
    public static OtlpAnswer OfHttp(HttpResponseMessage response, byte[] body)
    {
        bool isProtobuf = response.Content.Headers.ContentType?.MediaType == "application/x-protobuf";
        if (response.IsSuccessStatusCode)
        {
            return response.Content.Headers.ContentType?.MediaType == "text/html"
                ? new(SendResult.TryLater("The answer is a web page, so this is no OTLP endpoint"))
                : OfSuccess(isProtobuf ? body : []);
        }

        string detail = Encoding.UTF8.GetString(
            isProtobuf ? Protobuf.Bytes(body, 2) : body.AsSpan(0, Math.Min(body.Length, 4096)));
        string text = $"HTTP {(int)response.StatusCode} {detail}".Trim();
        var retry = response.Headers.RetryAfter;
        if (response.StatusCode == HttpStatusCode.InternalServerError && retry is null)
        {
            // The Collector's answer to a permanent error, and any server's to trouble of its own.
            return new(SendResult.Failed(text));
        }

        bool isWrongProtocol = detail.Contains("HTTP/", StringComparison.Ordinal)
            || detail.Contains("HTTPS", StringComparison.Ordinal);
        return response.StatusCode is HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge
            or HttpStatusCode.UnprocessableContent && !isWrongProtocol
            ? new(SendResult.Rejected(text))
            : new(SendResult.TryLater(text, retry?.Delta ?? retry?.Date - (response.Headers.Date ?? DateTimeOffset.UtcNow)));
    }

    public static OtlpAnswer OfGrpc(HttpResponseMessage response, byte[] body)
    {
        string? status = Header(response, "grpc-status");
        if (status == "0")
        {
            return OfSuccess(body is [0, _, _, _, _, ..] ? body.AsSpan(GrpcFrameSize) : []);
        }

        if (status is null)
        {
            return new(SendResult.TryLater(
                $"HTTP {(int)response.StatusCode}, and no gRPC status", response.Headers.RetryAfter?.Delta));
        }

        // 3 is INVALID_ARGUMENT. 8 is RESOURCE_EXHAUSTED, which servers say both of a request's size and of a quota.
        string text = $"gRPC status {status} {Uri.UnescapeDataString(Header(response, "grpc-message") ?? "")}".Trim();
        var delay = RetryDelay(Header(response, "grpc-status-details-bin"));
        if (status is GrpcUnknown or GrpcInternal && delay is null)
        {
            return new(SendResult.Failed(text));
        }

        bool isTooLarge = status == "8" && delay is null
            && (text.Contains("larger than", StringComparison.Ordinal)
                || text.Contains("message size", StringComparison.Ordinal));
        return new(status == "3" || isTooLarge ? SendResult.Rejected(text) : SendResult.TryLater(text, delay));
    }

    // ExportLogsServiceResponse { 1: partial_success { 1: rejected_log_records, 2: error_message } }
    private static OtlpAnswer OfSuccess(ReadOnlySpan<byte> body)
    {
        var partial = Protobuf.Bytes(body, 1);
        var (rejected, remark) =
            (Math.Clamp(Protobuf.Number(partial, 1), 0, int.MaxValue), Encoding.UTF8.GetString(Protobuf.Bytes(partial, 2)));
        return new(null, rejected, rejected > 0 || remark.Length > 0 ? $"Partial success: {remark}" : null);
    }

    // Status { 3: Any { 1: type_url, 2: RetryInfo { 1: Duration { 1: seconds, 2: nanos } } } }, in base64.
    private static TimeSpan? RetryDelay(string? details)
    {
        string text = (details ?? "").TrimEnd('=').Replace('+', '-').Replace('/', '_');
        byte[] status = Base64Url.IsValid(text) ? Base64Url.DecodeFromChars(text) : [];
        for (int i = 0; Protobuf.Bytes(status, 3, i) is { IsEmpty: false } any; i++)
        {
            if (Protobuf.Bytes(any, 1).EndsWith("google.rpc.RetryInfo"u8))
            {
                var duration = Protobuf.Bytes(Protobuf.Bytes(any, 2), 1);
                return TimeSpan.FromSeconds(
                    Math.Clamp(Protobuf.Number(duration, 1) + (Protobuf.Number(duration, 2) / 1e9), 0, int.MaxValue));
            }
        }

        return null;
    }

    private static string? Header(HttpResponseMessage response, string name) =>
        response.TrailingHeaders.TryGetValues(name, out var values) || response.Headers.TryGetValues(name, out values)
            ? values.First()
            : null;
}
