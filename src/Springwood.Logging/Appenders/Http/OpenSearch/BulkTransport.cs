using System.Net;
using System.Text;
using System.Text.Json;
using Springwood.Values;

namespace Springwood.Logging.Shipping;

/// <summary>
/// Sends a batch by the bulk API, and reads each item's answer. A record's id is its document's, so the whole batch can be sent
/// again when some items have to wait.
/// </summary>
internal sealed class BulkTransport : HttpTransport
{
    private const string Json = "application/json";
    private const int MostKnownIndexes = 1000;

    // What is tried in turn with a document that an index refuses.
    private static readonly Func<ReadOnlyMemory<byte>, byte[]>[] SaferForms =
        [SearchDocument.WithOthersAsText, SearchDocument.AllAsText, SearchDocument.AllAsMessage];

    private readonly HashSet<string> _prepared = [];
    private readonly IndexSetup _setup;
    private readonly Uri _bulk;

    public BulkTransport(HttpSettings settings, TimeSpan timeout, IndexSetup setup, string? pipeline)
        : base(settings, timeout)
    {
        _setup = setup;
        var bulk = new UriBuilder(settings.At("/_bulk"));
        if (!string.IsNullOrEmpty(pipeline))
        {
            bulk.Query += $"{(bulk.Query.Length > 0 ? "&" : "")}pipeline={Uri.EscapeDataString(pipeline)}";
        }

        _bulk = bulk.Uri;
    }

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        var left = StoredMessage.ReadAll(batch);
        foreach (string index in left.Select(IndexOf).Distinct())
        {
            if (Prepare(index, cancellation) is { } failure)
            {
                return failure.TryLater();
            }
        }

        string? refusal = null;
        for (int attempt = 0; attempt <= SaferForms.Length && left.Count > 0; attempt++)
        {
            var answer = Post(left, attempt == 0 ? null : SaferForms[attempt - 1], cancellation);
            if (!answer.IsSuccess)
            {
                return answer.Status is HttpStatusCode.RequestEntityTooLarge or HttpStatusCode.InternalServerError
                    ? answer.ToResult()
                    : answer.TryLater();
            }

            if (BulkItem.ReadAll(answer.Text) is not { } items || items.Count != left.Count)
            {
                return SendResult.TryLater($"This is no answer of the bulk API: {answer.Reason}");
            }

            if (items.Find(item => item.MustWait) is { } waiting)
            {
                // It may be one index of several, whose events must not stop the others' for good.
                return waiting.IsBusy
                    ? SendResult.TryLater(waiting.Reason, answer.RetryAfter)
                    : SendResult.Failed(waiting.Reason);
            }

            refusal ??= items.Find(item => !item.IsStored)?.Reason;
            left = [.. left.Where((_, i) => !items[i].IsStored)];
        }

        return refusal is null
            ? SendResult.Accepted
            : SendResult.AcceptedExcept(left.Count, left.Count > 0 ? refusal : $"Some were stored as text, after {refusal}");
    }

    // A server that comes back may have lost its indexes.
    public override void Disconnect()
    {
        _prepared.Clear();
        base.Disconnect();
    }

    private static string IndexOf(StoredMessage message) => message.Key?.ToLowerInvariant() ?? "";

    private HttpAnswer Post(
        IReadOnlyList<StoredMessage> messages, Func<ReadOnlyMemory<byte>, byte[]>? reshape, CancellationToken cancellation)
    {
        Body.Clear();
        foreach (var message in messages)
        {
            Body.Append("{\"create\":{\"_index\":"u8);
            Body.AppendJsonString(IndexOf(message));
            Body.Append(",\"_id\":"u8);
            Body.AppendJsonString(message.Id);
            Body.Append("}}\n"u8);
            int start = Body.Length;
            Body.Append(reshape is null ? message.Body.Span.TrimEnd("\r\n"u8) : reshape(message.Body));

            // An encoder may indent, and a document must be one line.
            Body.Written[start..].Replace((byte)'\n', (byte)' ');
            Body.Append("\n"u8);
        }

        return PostBody(_bulk, "application/x-ndjson", cancellation);
    }

    /// <summary>Returns an answer after which to wait. That the index exists, or may not be made by us, is none.</summary>
    private HttpAnswer? Prepare(string index, CancellationToken cancellation)
    {
        if (_setup == IndexSetup.None || _prepared.Contains(index) || index is "" or ['_' or '.', ..])
        {
            return null;
        }

        string name = Uri.EscapeDataString(index);
        var answer = _setup == IndexSetup.Index
            ? Put(name, $$"""{"mappings":{{SearchDocument.Mappings}}}""", cancellation)
            : Put($"_data_stream/{name}", "", cancellation);
        if (_setup == IndexSetup.DataStream && answer.Text.Contains("no matching index template", StringComparison.Ordinal))
        {
            string template = $$$"""
                {"index_patterns":["{{{JsonEncodedText.Encode(index)}}}"],"data_stream":{},"priority":150,
                 "template":{"mappings":{{{SearchDocument.Mappings}}} }}
                """;
            answer = Put($"_index_template/springwood-{name}", template, cancellation);

            // Without a template, the first document would make an ordinary index.
            if (!answer.IsSuccess)
            {
                return answer;
            }
        }

        if (answer.Status is HttpStatusCode.Unauthorized or HttpStatusCode.TooManyRequests or > HttpStatusCode.NotImplemented)
        {
            return answer;
        }

        if (_prepared.Count == MostKnownIndexes)
        {
            _prepared.Clear();
        }

        _prepared.Add(index);
        return null;
    }

    private HttpAnswer Put(string path, string json, CancellationToken cancellation) =>
        Request(HttpMethod.Put, new Uri(_bulk, "./" + path), Encoding.UTF8.GetBytes(json), Json, cancellation);
}
