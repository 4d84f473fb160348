using System.Text.Json;
using System.Text.Json.Nodes;

namespace Springwood.History;

/// <summary>
/// Makes the body of a search in OpenSearch. The server's list of fields says where an encoder has put the time, the level and
/// the ids, and whether each is a keyword or words.
/// </summary>
internal sealed class IndexQuery
{
    // A server takes 1,024 clauses by default.
    private const int MostClauses = 900;

    private static readonly string[] Groups = ["context.", "mdc.", "labels.", "arguments."];
    private static readonly string[] TimeNames = ["@timestamp", "timestamp", "@t", "time"];

    private readonly HashSet<string> _keywords = [];
    private readonly HashSet<string> _texts = [];
    private readonly HashSet<string> _dates = [];
    private readonly bool _hasOtherValues;

    /// <param name="capabilities">The answer of <c>_field_caps</c>.</param>
    public IndexQuery(JsonElement capabilities)
    {
        foreach (var field in capabilities.GetProperty("fields").EnumerateObject().Where(field => field.Name is not ['_', ..]))
        {
            foreach (var type in field.Value.EnumerateObject())
            {
                var names = type.Name switch
                {
                    "keyword" or "wildcard" or "constant_keyword" => _keywords,
                    "text" or "match_only_text" => _texts,
                    "date" or "date_nanos" => _dates,
                    _ => null,
                };
                names?.Add(field.Name);
                _hasOtherValues |= names is null && type.Name != "object";
            }
        }
    }

    public bool IsEmpty => _keywords.Count + _texts.Count + _dates.Count == 0;

    private string TimeField => Array.Find(TimeNames, _dates.Contains)
        ?? throw new InvalidDataException($"its documents have no date in any of {string.Join(", ", TimeNames)}.");

    private IEnumerable<string> Strings =>
        _texts.Union(_keywords.Where(name => !name.EndsWith(".keyword", StringComparison.Ordinal)));

    /// <summary>A search for the newest documents that may match.</summary>
    public JsonObject BodyOf(HistoryQuery query, int size)
    {
        List<JsonNode> filters = [Range(query)];
        if (query.Ids.Count > 0)
        {
            filters.Add(AnyOf(Strings.Where(IsId).SelectMany(field => HasAny(field, query.Ids))));
        }

        string[] levelFields = [.. Strings.Intersect(JsonEvent.LevelNames)];
        if (query.MinimumLevel >= LogLevel.Warning && levelFields.Length > 0)
        {
            string[] words = query.MinimumLevel == LogLevel.Warning
                ? [LogLevels.WarningWord, .. LogLevels.ErrorWords]
                : LogLevels.ErrorWords;
            filters.Add(AnyOf(levelFields.SelectMany(field => words.Select(word => Wildcard(field, word + "*")))));
        }

        // A wildcard does not look into a field of numbers or flags, as another encoder than ours makes them.
        var needles = ServerNeedles.Of(query).Where(needle => !_hasOtherValues || IsNoValue(needle));
        if (needles.FirstOrDefault() is { } longest && Strings.Count() < MostClauses)
        {
            filters.Add(AnyOf(Strings.Select(field => Wildcard(field, $"*{longest}*"))));
        }

        return new JsonObject
        {
            ["size"] = size,
            ["track_total_hits"] = false,
            ["query"] = Clause("bool", "filter", new JsonArray([.. filters])),
            ["sort"] = new JsonObject
            {
                // In milliseconds, also where a field has finer times.
                [TimeField] = new JsonObject { ["order"] = "desc", ["unmapped_type"] = "date", ["numeric_type"] = "date" },
            },
        };
    }

    private static bool IsNoValue(string needle) =>
        char.IsAsciiLetter(needle[0]) && !"true false".Contains(needle, StringComparison.OrdinalIgnoreCase);

    // A document that an index has refused is stored as text, under "unmapped".
    private static bool IsId(string field)
    {
        string key = field[(Array.Find(Groups, group => field.StartsWith(group, StringComparison.Ordinal))?.Length ?? 0)..];
        return field == "unmapped" || IdKeys.All.Contains(IdNames.KeyOf(key) ?? key);
    }

    private static JsonObject Clause(string kind, string name, JsonNode value) =>
        new() { [kind] = new JsonObject { [name] = value } };

    private static JsonObject Wildcard(string field, string pattern) =>
        Clause("wildcard", field, new JsonObject { ["value"] = pattern, ["case_insensitive"] = true });

    // With no clause at all, "should" would match everything.
    private static JsonObject AnyOf(IEnumerable<JsonNode> clauses) =>
        Clause("bool", "should", new JsonArray([new JsonObject { ["match_none"] = new JsonObject() }, .. clauses]));

    private IEnumerable<JsonNode> HasAny(string field, IReadOnlyList<string> ids)
    {
        foreach (string exact in new[] { field, field + ".keyword" }.Where(_keywords.Contains))
        {
            yield return Clause("terms", exact, new JsonArray([.. ids.Select(id => JsonValue.Create(id))]));
        }

        if (_texts.Contains(field) && !_keywords.Contains(field + ".keyword"))
        {
            foreach (string id in ids)
            {
                yield return Clause("match_phrase", field, id);
            }
        }
    }

    private JsonObject Range(HistoryQuery query) => Clause("range", TimeField, new JsonObject
    {
        ["gte"] = Math.Max(query.Since?.ToUnixTimeMilliseconds() ?? 0, 0),
        ["lte"] = query.Until?.ToUnixTimeMilliseconds(),
        ["format"] = "epoch_millis",
    });
}
