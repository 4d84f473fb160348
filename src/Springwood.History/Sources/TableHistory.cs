using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Springwood.Logging.Shipping;

namespace Springwood.History;

/// <summary>Searches the table of a <c>Database</c> appender, on a connection of its own and in short statements.</summary>
internal sealed class TableHistory(TableStore store) : ILogHistory
{
    private const int TimeoutSeconds = 60;
    private const int MostHeldCharacters = 16 * 1024 * 1024;

    public string Name => $"the table {store.Table}";

    public async IAsyncEnumerable<LogEntry> SearchAsync(
        HistoryQuery query, SearchProgress progress, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var connection = store.NewConnection();
        await connection.OpenAsync(cancellationToken).ConfigureAwait(false);
        using var session = new DatabaseSession(connection, store.Dialect, TimeSpan.FromSeconds(TimeoutSeconds));
        (DateTime Time, string Id)? after = null;
        do
        {
            using var command = connection.CreateCommand();
            command.CommandTimeout = TimeoutSeconds;
            new TableQuery(command, store.Table, session.Dialect).Write(query, after);
            (var page, after) = await ReadPageAsync(command, cancellationToken).ConfigureAwait(false);

            // The events of one tick keep the order in which they were written.
            page.Reverse();
            foreach (var entry in page)
            {
                yield return entry;
            }
        }
        while (after?.Time >= progress.OldestWanted.UtcDateTime);
    }

    /// <summary>The rows, and the last of them if more may follow.</summary>
    private static async Task<(List<LogEntry>, (DateTime, string)?)> ReadPageAsync(DbCommand command, CancellationToken token)
    {
        List<LogEntry> page = [];
        long characters = 0;
        var row = await command.ExecuteReaderAsync(token).ConfigureAwait(false);
        await using (row.ConfigureAwait(false))
        {
            while (await row.ReadAsync(token).ConfigureAwait(false))
            {
                var entry = Read(row);
                page.Add(entry);
                characters += EntrySize.Of(entry);
                if (page.Count == TableQuery.PageSize || characters > MostHeldCharacters)
                {
                    return (page, (entry.Time!.Value.UtcDateTime, Text(row, "event_uid")!));
                }
            }
        }

        return (page, null);
    }

    private static LogEntry Read(DbDataReader row)
    {
        var fields = MembersOf(Text(row, "context"));
        fields.Remove(FieldCondition.ServiceKey, out string? service);
        fields.Remove(FieldCondition.InstanceKey, out string? instance);
        foreach (var (key, column) in (ReadOnlySpan<(string, string)>)[(IdKeys.Trace, "trace_id"), (IdKeys.Span, "span_id")])
        {
            if (Text(row, column) is { } id)
            {
                fields.TryAdd(key, id);
            }
        }

        foreach (var (name, value) in MembersOf(Text(row, "arguments")))
        {
            fields.TryAdd(fields.GetValueOrDefault(name, value) == value ? name : "arg_" + name, value);
        }

        return new LogEntry
        {
            Time = DateTime.SpecifyKind(row.GetDateTime(row.GetOrdinal("logged_at")), DateTimeKind.Utc),
            Level = LogLevels.Parse(Text(row, "level_name")),
            Logger = Text(row, "logger_name"),
            Thread = Text(row, "thread_name"),
            Message = Text(row, "message") ?? "",
            Template = Text(row, "template"),
            Exception = Text(row, "stack_trace"),
            Service = service,
            Instance = instance,
            Fields = [.. fields],
        };
    }

    private static string? Text(DbDataReader row, string column) =>
        row.GetOrdinal(column) is var ordinal && row.IsDBNull(ordinal) ? null : row.GetString(ordinal);

    private static Dictionary<string, string> MembersOf(string? json)
    {
        var members = new Dictionary<string, string>();
        using var document = JsonDocument.Parse(json ?? "{}");
        foreach (var member in document.RootElement.EnumerateObject()
            .Where(member => member.Value.ValueKind != JsonValueKind.Null))
        {
            members.TryAdd(member.Name, JsonEvent.TextOf(member.Value));
        }

        return members;
    }
}
