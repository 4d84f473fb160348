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
    private const int PageSize = 500;

    // A server's default for index.max_result_window.
    private const int LargestPage = 10_000;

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

            // Our own document has all values as text, so there a string may have been a number.
            StringKeys = source.TryGetProperty("message_template", out _) ? [] : entry.StringKeys,
            Instance = entry.Instance ?? entry.Find("host.name"),
            Fields = [.. entry.Fields.Where(field => !OwnFields.Contains(field.Key))],
        };
    }

    private static long MillisecondOf(JsonElement hit) => hit.GetProperty("sort")[0].GetInt64();

    // An index has no order within a millisecond by which to go on, so the one in which a page ends is read again, whole.
    private async IAsyncEnumerable<LogEntry> ReadAsync(
        HttpClient client, IndexQuery fields, HistoryQuery query, SearchProgress progress,
        [EnumeratorCancellation] CancellationToken token)
    {
        for (bool goesOn = true; goesOn;)
        {
            var hits = await FindAsync(client, fields.BodyOf(query, PageSize), progress, token).ConfigureAwait(false);
            goesOn = hits.Count == PageSize;
            if (goesOn)
            {
                long last = MillisecondOf(hits[^1]);
                var edge = DateTimeOffset.FromUnixTimeMilliseconds(last);
                var body = fields.BodyOf(query with { Since = edge, Until = edge }, LargestPage);
                var rest = await FindAsync(client, body, progress, token).ConfigureAwait(false);
                if (rest.Count == LargestPage)
                {
                    progress.AddGap($"Of one millisecond in {Name}, only {LargestPage} events could be read.");
                }

                hits = [.. hits.Where(hit => MillisecondOf(hit) != last), .. rest];
                query = query with { Until = edge.AddMilliseconds(-1) };
                goesOn = !(edge < progress.OldestWanted);
            }

            // A document's id ascends in the order of writing.
            var page = hits.OrderBy(MillisecondOf).ThenBy(hit => hit.GetProperty("_id").GetString(), StringComparer.Ordinal);
            foreach (var entry in page.Select(hit => EntryOf(hit.GetProperty("_source"))).OfType<LogEntry>())
            {
                yield return entry;
            }
        }
    }

    private async Task<List<JsonElement>> FindAsync(
        HttpClient client, JsonObject body, SearchProgress progress, CancellationToken token)
    {
        var answer = await AskAsync(client, "_search?", body, token).ConfigureAwait(false);
        if (answer.GetProperty("timed_out").GetBoolean() || answer.GetProperty("_shards").GetProperty("failed").GetInt32() > 0)
        {
            progress.AddGap($"Some shards of {Name} did not answer.");
        }

        return [.. answer.GetProperty("hits").GetProperty("hits").EnumerateArray()];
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
