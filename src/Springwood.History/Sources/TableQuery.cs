using System.Data;
using System.Data.Common;
using System.Globalization;
using Springwood.Events;
using Springwood.Logging.Shipping;

namespace Springwood.History;

/// <summary>
/// Makes the command that reads one page of a log table, newest first. All that a user has typed is a parameter.
/// </summary>
internal sealed class TableQuery(DbCommand command, string table, Dialect dialect)
{
    public const int PageSize = 1000;

    private const string Columns =
        "event_uid, logged_at, level_name, logger_name, thread_name, message, template, stack_trace, trace_id, span_id, "
        + "context, arguments";

    private static readonly string[] TextColumns =
        ["message", "stack_trace", "logger_name", "thread_name", "trace_id", "span_id"];

    private readonly List<string> _conditions = ["1 = 1"];

    /// <param name="query">What is sought.</param>
    /// <param name="after">The last row of the page before.</param>
    public void Write(HistoryQuery query, (DateTime Time, string Id)? after)
    {
        if (query.Ids.Count > 0)
        {
            AddIds(query.Ids);
        }

        if (query.MinimumLevel > LogLevel.Trace)
        {
            var levels = Enum.GetValues<LogLevel>().Where(level => level >= query.MinimumLevel);
            _conditions.Add($"level_name IN ({string.Join(", ", levels.Select(level => $"'{LevelNames.Of(level)}'"))})");
        }

        AddTimes(query, after);
        foreach (string needle in ServerNeedles.Of(query))
        {
            string pattern = Parameter($"%{needle.ToLowerInvariant()}%");
            var columns = TextColumns.Append(AsText("context")).Append(AsText("arguments"));
            _conditions.Add($"({string.Join(" OR ", columns.Select(column => $"LOWER({column}) LIKE {pattern}"))})");
        }

        // A planner that walks the index of times, to save a sort, reads the whole table for the few rows of an id.
        string time = query.Ids.Count > 0 ? "COALESCE(logged_at, logged_at)" : "logged_at";
        string limit = dialect is Dialect.PostgreSql or Dialect.Sqlite or Dialect.MySql
            ? $"LIMIT {PageSize}"
            : $"OFFSET 0 ROWS FETCH NEXT {PageSize} ROWS ONLY";
        command.CommandText =
            $"SELECT {Columns} FROM {table} WHERE {string.Join(" AND ", _conditions)} "
            + $"ORDER BY {time} DESC, event_uid DESC {limit}";
    }

    private void AddIds(IReadOnlyList<string> ids)
    {
        // PostgreSQL refuses a NUL, and none is stored.
        string[] markers = [.. ids.Select(id => Parameter(DatabaseSession.Clean(id)!))];
        string list = string.Join(", ", markers);
        var tests = JsonTable.ContextValue(dialect, IdKeys.Request) is null
            ? markers.Select(marker => $"context LIKE '%' || {marker} || '%'")
            : IndexedIds.Keys.Select(key => $"{JsonTable.ContextValue(dialect, key)} IN ({list})");
        _conditions.Add($"({string.Join(" OR ", tests.Append($"trace_id IN ({list})"))})");
    }

    private void AddTimes(HistoryQuery query, (DateTime Time, string Id)? after)
    {
        if (query.Since is { } since)
        {
            _conditions.Add($"logged_at >= {Parameter(since.UtcDateTime)}");
        }

        if (query.Until is { } until)
        {
            _conditions.Add($"logged_at <= {Parameter(until.UtcDateTime)}");
        }

        if (after is var (time, id))
        {
            string marker = Parameter(time);
            _conditions.Add($"logged_at <= {marker} AND (logged_at < {marker} OR event_uid < {Parameter(id)})");
        }
    }

    private string AsText(string column) => dialect switch
    {
        Dialect.PostgreSql => $"CAST({column} AS TEXT)",
        Dialect.MySql => $"CAST({column} AS CHAR)",
        _ => column,
    };

    private string Parameter(object value)
    {
        var parameter = command.CreateParameter();
        string name = "p" + command.Parameters.Count.ToString(CultureInfo.InvariantCulture);
        parameter.ParameterName = dialect == Dialect.Oracle ? name : "@" + name;
        parameter.Value = value;
        if (value is DateTime)
        {
            parameter.DbType = dialect == Dialect.SqlServer ? DbType.DateTime2 : DbType.DateTime;
        }

        command.Parameters.Add(parameter);
        return dialect == Dialect.Oracle ? ":" + name : "@" + name;
    }
}
