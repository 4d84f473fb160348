using System.Net;
using System.Text.Json;

namespace Springwood.Logging.Shipping;

/// <summary>The server's answer for one document.</summary>
internal sealed record BulkItem(HttpStatusCode Status, string Error)
{
    // These come with 400, and are about the server or the index.
    private static readonly string[] NotOfDocument = ["index_closed_exception", "validation_exception", "pipeline with id"];

    /// <summary>A conflict says that an earlier attempt has stored it.</summary>
    public bool IsStored => Status is HttpStatusCode.Created or HttpStatusCode.OK or HttpStatusCode.Conflict;

    public bool MustWait => !IsStored && (Status != HttpStatusCode.BadRequest
        || Array.Exists(NotOfDocument, start => Error.StartsWith(start, StringComparison.Ordinal)
            || Error.StartsWith("illegal_argument_exception: " + start, StringComparison.Ordinal)));

    public bool IsBusy => Status is HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError;

    public string Reason => $"status {(int)Status} for a document: {Error}";

    /// <summary>Null if the text is no answer of the bulk API.</summary>
    public static List<BulkItem>? ReadAll(string answer)
    {
        try
        {
            using var json = JsonDocument.Parse(answer);
            return [.. json.RootElement.GetProperty("items").EnumerateArray().Select(item => Read(item.GetProperty("create")))];
        }
        catch (Exception exception) when (exception is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return null;
        }
    }

    private static BulkItem Read(JsonElement item)
    {
        var status = (HttpStatusCode)item.GetProperty("status").GetInt32();
        if (!item.TryGetProperty("error", out var error) || error.ValueKind != JsonValueKind.Object)
        {
            return new(status, "");
        }

        error.TryGetProperty("type", out var type);
        error.TryGetProperty("reason", out var reason);
        return new(status, $"{type}: {reason}");
    }
}
