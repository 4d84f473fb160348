using System.Data;
using System.Data.Common;
using System.Globalization;
using Springwood.Events;

namespace Springwood.Logging.Shipping;

/// <summary>
/// The tables of logback's <c>DBAppender</c>, with its columns and widths, so that Java and .NET can share them.
/// </summary>
internal sealed class LogbackTables(string? prefix, string? suffix, string? idKey) : LogTables
{
    private const int Width = 254;
    private const int ValueWidth = 1024;
    private const int HasProperties = 1;
    private const int HasException = 2;
    private const int MostAlikeKeys = 100;
    private const int SuffixRoom = 4;

    public override string Description => $"the tables {NameOf("")}, _property and _exception";

    public override LogTable[] For(Dialect dialect)
    {
        string text = dialect.Varchar(Width);
        var owner = new LogColumn("event_id", $"{dialect.Long()} NOT NULL", DbType.Int64);
        string reference = $"FOREIGN KEY (event_id) REFERENCES {NameOf("")} (event_id)";
        LogColumn[] columns =
        [
            new("timestmp", $"{dialect.Long()} NOT NULL", DbType.Int64), new("formatted_message", $"{dialect.Text()} NOT NULL"),
            new("logger_name", $"{text} NOT NULL"), new("level_string", $"{text} NOT NULL"), new("thread_name", text),
            new("reference_flag", "SMALLINT", DbType.Int16),
            new("arg0", text), new("arg1", text), new("arg2", text), new("arg3", text),
            new("caller_filename", $"{text} NOT NULL"), new("caller_class", $"{text} NOT NULL"),
            new("caller_method", $"{text} NOT NULL"), new("caller_line", "CHAR(4) NOT NULL"),
        ];
        return
        [
            new(NameOf(""), columns, $"event_id {dialect.GeneratedKey()}"),
            new(
                NameOf("_property"),
                [owner, new("mapped_key", $"{text} NOT NULL"), new("mapped_value", dialect.Varchar(ValueWidth))],
                $"PRIMARY KEY (event_id, mapped_key), {reference}"),
            new(
                NameOf("_exception"),
                [owner, new("i", "SMALLINT NOT NULL", DbType.Int16), new("trace_line", $"{text} NOT NULL")],
                $"PRIMARY KEY (event_id, i), {reference}"),
        ];
    }

    public override void Insert(DatabaseSession session, LogTable[] tables, List<StoredEvent> events)
    {
        var keys = InsertEvents(session, tables[0], events.ConvertAll(RowOf));
        if (keys.Count != events.Count)
        {
            throw new DeliveryException($"The database gave {keys.Count} keys for {events.Count} events");
        }

        // Where the database ignores letter case, two keys that differ only in that would clash.
        var comparer = session.Dialect == Dialect.SqlServer ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;
        InsertProperties(
            session, tables[1], [.. events.Zip(keys).SelectMany(pair => PropertiesOf(pair.First, pair.Second, comparer))]);
        session.Insert(tables[2], [.. events.Zip(keys).SelectMany(pair => LinesOf(pair.First, pair.Second))]);
    }

    /// <summary>Only a MySQL table's collation knows which keys are alike, as "e", "E" and "é" often are.</summary>
    private static void InsertProperties(DatabaseSession session, LogTable table, List<object?[]> rows)
    {
        if (session.Dialect != Dialect.MySql || rows.Count == 0)
        {
            session.Insert(table, rows);
            return;
        }

        session.Scalar("SAVEPOINT properties");
        try
        {
            session.Insert(table, rows);
        }
        catch (DbException clash) when (IsKeyClash(clash))
        {
            session.Scalar("ROLLBACK TO SAVEPOINT properties");
            foreach (object?[] row in rows)
            {
                InsertUnderFreeKey(session, table, row);
            }
        }
    }

    private static void InsertUnderFreeKey(DatabaseSession session, LogTable table, object?[] row)
    {
        string? stem = Fit((string?)row[1], Width - SuffixRoom);
        for (int attempt = 2; ; attempt++)
        {
            try
            {
                session.Insert(table, [row]);
                return;
            }
            catch (DbException clash) when (IsKeyClash(clash) && attempt <= MostAlikeKeys)
            {
                row[1] = FormattableString.Invariant($"{stem}_{attempt}");
            }
        }
    }

    private static bool IsKeyClash(DbException exception) => exception.SqlState == "23000";

    private static List<long> InsertEvents(DatabaseSession session, LogTable table, List<object?[]> rows)
    {
        var keys = new List<long>();
        string? ending = session.Dialect switch
        {
            Dialect.PostgreSql or Dialect.Sqlite => " RETURNING event_id",
            Dialect.SqlServer => "; SELECT SCOPE_IDENTITY()",
            Dialect.MySql => "; SELECT LAST_INSERT_ID()",
            _ => null,
        };
        if (ending is not null)
        {
            session.Insert(table, rows, ending, keys, isSingly: session.Dialect != Dialect.PostgreSql);
            return keys;
        }

        foreach (object?[] row in rows)
        {
            session.Insert(table, [row]);
            object? key = session.Scalar(
                FormattableString.Invariant($"SELECT MAX(event_id) FROM {table.Name} WHERE timestmp = {row[0]}"));
            keys.Add(Convert.ToInt64(key, CultureInfo.InvariantCulture));
        }

        return keys;
    }

    private static IEnumerable<object?[]> LinesOf(StoredEvent e, long key) =>
        (e.StackTrace?.Split('\n', StringSplitOptions.RemoveEmptyEntries) ?? []).Take(short.MaxValue + 1)
            .Select((line, i) => (object?[])[key, (short)i, i == short.MaxValue ? Cutting.Marker : Fit(line, Width)]);

    private string NameOf(string part) => $"{prefix}logging_event{part}{suffix}";

    private object?[] RowOf(StoredEvent e)
    {
        bool hasProperties = e.Context.Count > 0 || e.TraceId is not null || idKey is not null;
        return
        [
            new DateTimeOffset(e.Time).ToUnixTimeMilliseconds(), DatabaseSession.Clean(e.Message), Fit(e.Logger, Width),
            LevelNames.Of(e.Level), Fit(e.Thread, Width),
            (short)((hasProperties ? HasProperties : 0) | (e.StackTrace is null ? 0 : HasException)),
            Argument(0), Argument(1), Argument(2), Argument(3),
            Fit(e.CallerFile?[(e.CallerFile.AsSpan().LastIndexOfAny('/', '\\') + 1)..] ?? "?", Width), Fit(e.Logger, Width),
            Fit(e.CallerMember ?? "?", Width), (e.CallerLine <= 9999 ? e.CallerLine : 0).ToString(CultureInfo.InvariantCulture),
        ];

        string? Argument(int i) =>
            i < e.Arguments.Count && e.Arguments[i].Kind != StoredKind.Null ? Fit(e.Arguments[i].Text, Width) : null;
    }

    private IEnumerable<object?[]> PropertiesOf(StoredEvent e, long key, StringComparer comparer)
    {
        (string? Key, string? Text)[] pairs =
            [(idKey, e.Id), .. e.Context.Select(value => (value.Key, value.Text)), ("traceId", e.TraceId), ("spanId", e.SpanId)];
        return pairs.Where(pair => pair is { Key: not null, Text: not null })
            .DistinctBy(pair => Fit(pair.Key, Width), comparer)
            .Select(pair => (object?[])[key, Fit(pair.Key, Width), Fit(pair.Text, ValueWidth)]);
    }
}
