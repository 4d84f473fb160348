using System.Data;
using System.Globalization;
using Springwood.Events;
using Springwood.Values;

namespace Springwood.Logging.Shipping;

/// <summary>
/// One row for each event, with context and arguments as JSON. Its key is the event's id, which keeps repeats out.
/// </summary>
internal sealed class JsonTable(string name) : LogTables
{
    private const int LongestName = 254;

    private static readonly object Version = (short)1;

    public override string Description => $"the table {name}";

    public override LogTable[] For(Dialect dialect) =>
    [
        new(
            name,
            [
                new("event_uid", "VARCHAR(32) NOT NULL"),
                new("format_version", "SMALLINT NOT NULL", DbType.Int16),
                new("logged_at", $"{dialect.Time()} NOT NULL", DbType.DateTime),
                new("level_name", "VARCHAR(5) NOT NULL"),
                new("logger_name", dialect.Varchar(LongestName)),
                new("thread_name", dialect.Varchar(LongestName)),
                new("message", dialect.Text()),
                new("template", dialect.Text()),
                new("stack_trace", dialect.Text()),
                new("trace_id", dialect.Varchar(LongestName)),
                new("span_id", dialect.Varchar(LongestName)),
                new("context", dialect.Json()),
                new("arguments", dialect.Json()),
            ],
            "PRIMARY KEY (event_uid)" + (dialect == Dialect.SqlServer ? " WITH (IGNORE_DUP_KEY = ON)" : ""))
        {
            Indexes = IndexesFor(dialect),
        },
    ];

    /// <summary>The SQL for the text of a context key, whose name is one of ours. Null where we know none.</summary>
    public static string? ContextValue(Dialect dialect, string key) => dialect switch
    {
        Dialect.PostgreSql => $"(context ->> '{key}')",
        Dialect.Sqlite => $"CAST(json_extract(context, '$.{key}') AS TEXT)",
        Dialect.MySql => $"JSON_UNQUOTE(JSON_EXTRACT(context, '$.{key}'))",
        Dialect.SqlServer => $"JSON_VALUE(context, '$.{key}')",
        _ => null,
    };

    public override void Insert(DatabaseSession session, LogTable[] tables, List<StoredEvent> events)
    {
        var json = new LogBuffer();
        var rows = events.ConvertAll(e => (object?[])
        [
            e.Id, Version, e.Time, LevelNames.Of(e.Level), Fit(e.Logger, LongestName), Fit(e.Thread, LongestName),
            DatabaseSession.Clean(e.Message), DatabaseSession.Clean(e.Template), DatabaseSession.Clean(e.StackTrace),
            Fit(e.TraceId, LongestName), Fit(e.SpanId, LongestName), ToJson(e.Context, json), ToJson(e.NamedArguments, json),
        ]);
        session.Insert(tables[0], rows, session.Dialect switch
        {
            Dialect.PostgreSql or Dialect.Sqlite => " ON CONFLICT DO NOTHING",
            Dialect.MySql => " ON DUPLICATE KEY UPDATE event_uid = event_uid",
            _ => "",
        });
    }

    // An index of an id holds only the rows that have one. On PostgreSQL it holds hashes, so that no value is too long for it.
    private string[] IndexesFor(Dialect dialect)
    {
        string prefix = dialect == Dialect.Sqlite ? name : name.Split('.')[^1];
        string table = dialect == Dialect.Sqlite ? name.Split('.')[^1] : name;
        List<string> indexes = [$"CREATE INDEX {prefix}_time ON {table} (logged_at)"];
        if (dialect is Dialect.PostgreSql or Dialect.Sqlite)
        {
            string method = dialect == Dialect.PostgreSql ? " USING hash" : "";
            var values = IndexedIds.Keys.Select(key => (key, ContextValue(dialect, key)));
            foreach (var (key, value) in values.Append(("trace", "trace_id")))
            {
                indexes.Add($"CREATE INDEX {prefix}_{key} ON {table}{method} ({value}) WHERE {value} IS NOT NULL");
            }
        }

        return [.. indexes];
    }

    private static string ToJson(IReadOnlyList<StoredValue> values, LogBuffer json)
    {
        json.Clear();
        json.Append((byte)'{');
        for (int i = 0; i < values.Count; i++)
        {
            var (key, kind, text) = values[i];
            json.Append(i == 0 ? [] : ","u8);
            json.AppendJsonString(DatabaseSession.Clean(key));
            json.Append((byte)':');
            if (kind == StoredKind.Number && double.TryParse(text, CultureInfo.InvariantCulture, out _))
            {
                json.Append(text);
            }
            else if (kind is StoredKind.Flag or StoredKind.Null)
            {
                json.Append(values[i].Value switch { null => "null"u8, true => "true"u8, _ => "false"u8 });
            }
            else
            {
                json.AppendJsonString(DatabaseSession.Clean(text));
            }
        }

        json.Append((byte)'}');
        return json.ToString();
    }
}
