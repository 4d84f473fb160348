using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Springwood.Logging.Shipping;

namespace Springwood.History;

/// <summary>Searches the indexes of an OpenSearch appender, with its credentials.</summary>
internal sealed class IndexHistory(IndexStore store) : ILogHistory
{
    private const string Lenient = "ignore_unavailable=true&allow_no_indices=true";
    private const int IdsInOneSearch = 100;
    private const int LongestReason = 300;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(60);
    private static readonly string[] OwnFields = ["event_uid", "error.type", "error.message", "message_template", "host.name"];

    public string Name => $"the index {store.Indexes}";

    public async IAsyncEnumerable<LogEntry> SearchAsync(
        HistoryQuery query, SearchProgress progress, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var client = store.Http.Connect(Timeout);
        var fields =
            new IndexQuery(await AskAsync(client, "_field_caps?fields=*&", null, cancellationToken).ConfigureAwait(false));
        if (fields.IsEmpty)
        {
            yield break;
        }

        List<string> searched = [];
        foreach (string[] ids in query.Ids.Chunk(IdsInOneSearch).DefaultIfEmpty([]))
        {
            var earlier = new HistoryQuery { Ids = searched };
            await foreach (var entry in ReadAsync(client, fields, query with { Ids = ids }, progress, cancellationToken)
                .ConfigureAwait(false))
            {
                if (searched.Count == 0 || (!earlier.Matches(entry) && (query with { Ids = ids }).Matches(entry)))
                {
                    yield return entry;
                }
            }

            searched.AddRange(ids);
        }
    }

    private static LogEntry? EntryOf(JsonElement source)
    {
        byte[] document = source.TryGetProperty("unmapped", out var original) && original.ValueKind == JsonValueKind.String
            ? Encoding.UTF8.GetBytes(original.GetString()!)
            : JsonMarshal.GetRawUtf8Value(source).ToArray();
        if (JsonEntries.Read(document, TimeZoneInfo.Utc, out _) is not { } entry)
        {
            return null;
        }

        return entry with
        {
            Template = entry.Template ?? entry.Find("message_template"),
            Instance = entry.Instance ?? entry.Find("host.name"),
            Fields = [.. entry.Fields.Where(field => !OwnFields.Contains(field.Key))],
        };
    }

    private async IAsyncEnumerable<LogEntry> ReadAsync(
        HttpClient client, IndexQuery fields, HistoryQuery query, SearchProgress progress,
        [EnumeratorCancellation] CancellationToken token)
    {
        JsonNode? after = null;
        do
        {
            var answer = await AskAsync(client, "_search?", fields.BodyOf(query, after), token).ConfigureAwait(false);
            if (answer.GetProperty("timed_out").GetBoolean()
                || answer.GetProperty("_shards").GetProperty("failed").GetInt32() > 0)
            {
                progress.AddGap($"Some shards of {Name} did not answer.");
            }

            // The events of one millisecond keep the order in which they were written.
            JsonElement[] hits = [.. answer.GetProperty("hits").GetProperty("hits").EnumerateArray()];
            LogEntry[] page = [.. Enumerable.Reverse(hits).Select(hit => EntryOf(hit.GetProperty("_source"))).OfType<LogEntry>()];
            foreach (var entry in page)
            {
                yield return entry;
            }

            bool goesOn = hits.Length == IndexQuery.PageSize && !(page.FirstOrDefault()?.Time < progress.OldestWanted);
            after = goesOn ? JsonArray.Create(hits[^1].GetProperty("sort")) : null;
        }
        while (after is not null);
    }

    private async Task<JsonElement> AskAsync(HttpClient client, string path, JsonObject? body, CancellationToken token)
    {
        string indexes = Uri.EscapeDataString(store.Indexes).Replace("%2A", "*", StringComparison.Ordinal);
        var address = new Uri(store.Http.At("/_bulk"), $"./{indexes}/{path}{Lenient}");
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, address);
        request.Content = body is null ? null : new StringContent(body.ToJsonString(), Encoding.UTF8, "application/json");
        store.Http.AddHeaders(request);
        using var response = await client.SendAsync(request, token).ConfigureAwait(false);
        string text = await response.Content.ReadAsStringAsync(token).ConfigureAwait(false);
        if (!response.IsSuccessStatusCode)
        {
            throw new HttpRequestException($"HTTP {(int)response.StatusCode} {text[..Math.Min(text.Length, LongestReason)]}");
        }

        return JsonElement.Parse(text);
    }
}
