using System.Data.Common;
using System.Diagnostics.CodeAnalysis;

namespace Springwood.Logging.Shipping;

/// <summary>Inserts each batch in one transaction, on a connection that it keeps open.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Disconnect closes it.")]
internal sealed class DatabaseTransport(
    Func<DbConnection> newConnection, LogTables layout, Dialect dialect, bool createsTables, DeliverySettings settings)
    : LogTransport
{
    private DatabaseSession? _session;
    private LogTable[] _tables = [];
    private StoredEvent _sample = new() { Level = LogLevel.Error, Logger = "Springwood", Thread = "main", Message = "A probe" };

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        List<StoredEvent> events = [.. StoredEvent.ReadAll(batch)];
        var session = _session ?? Connect();
        try
        {
            Insert(session, events, cancellation);
        }
        catch (RejectedException) when (events.Count == 1)
        {
            Probe(session);
            throw;
        }
        catch (Exception exception) when (exception is not (RejectedException or OperationCanceledException))
        {
            // The connection may only have gone stale.
            bool isUnclear = IsUnclear(exception);
            Disconnect();
            session = Connect();
            if (isUnclear)
            {
                Probe(session);
            }

            Insert(session, events, cancellation, isWell: isUnclear);
        }

        return SendResult.Accepted;
    }

    public override void Disconnect()
    {
        using var session = _session;
        _session = null;
    }

    // SQLSTATE's classes for bad data, a constraint, a limit and a trigger's own error; SQLite's codes for the like.
    // A column that must not be null, and that no event fills, is the table's fault.
    private static bool IsAboutTheData(DbException exception) =>
        exception.SqlState is (['2', '2' or '3', ..] or ['5', '4', ..] or "P0001" or "45000") and not "23502"
        || (((string[])["18", "19", "20"])
            .Any(code => exception.Message.StartsWith($"SQLite Error {code}:", StringComparison.Ordinal))
            && !exception.Message.Contains("NOT NULL", StringComparison.Ordinal));

    private static bool IsRepeat(DbException exception) => exception.SqlState == "23505"
        || ((string[])["UNIQUE", "duplicate"]).Any(word => exception.Message.Contains(word, StringComparison.OrdinalIgnoreCase));

    private static bool IsUnclear(Exception exception) =>
        exception is DbException { IsTransient: false, SqlState: null or "23502" or "HY000" }
        && !exception.Message.Contains("locked", StringComparison.Ordinal);

    /// <summary>
    /// Throws if the table does not take a row like the last that it took, as for want of today's partition. That is no fault of
    /// an event's, so they wait.
    /// </summary>
    private void Probe(DatabaseSession session)
    {
        var sample = _sample.CopyAs(RecordId.ToText(0), DateTime.UtcNow);
        try
        {
            session.InTransaction(() => layout.Insert(session, _tables, [sample]), commits: false);
        }
        catch (DbException refusal) when (IsRepeat(refusal))
        {
            // The table has a unique index on something that the copy repeats, and is well.
        }
    }

    private void Insert(
        DatabaseSession session, List<StoredEvent> events, CancellationToken cancellation, bool isWell = false)
    {
        try
        {
            session.InTransaction(
                () =>
                {
                    layout.Insert(session, _tables, events);
                    cancellation.ThrowIfCancellationRequested();
                },
                commits: true);
            _sample = events[^1];
        }
        catch (DbException exception) when (IsAboutTheData(exception) || (isWell && IsUnclear(exception)))
        {
            throw new RejectedException(exception.Message);
        }
    }

    private DatabaseSession Connect()
    {
        var connection = newConnection();
        try
        {
            // OpenAsync would need the thread pool.
            connection.Open();
            _session = new DatabaseSession(connection, dialect, settings.SendTimeout);
        }
        catch
        {
            connection.Dispose();
            throw;
        }

        _tables = layout.For(_session.Dialect);
        foreach (var table in _tables)
        {
            Require(_session, table);
            if (_session.Dialect == Dialect.MySql)
            {
                _session.ReadLimits(table);
            }
        }

        return _session;
    }

    private void Require(DatabaseSession session, LogTable table)
    {
        // An account that may only insert cannot ask, which is no reason not to try.
        string query = $"SELECT {table.ColumnNames} FROM {table.Name} WHERE 1 = 0";
        if (session.FailureOf(query) is not { } missing)
        {
            return;
        }

        if (!createsTables
            && (missing.SqlState is "42P01" or "42S02" || missing.Message.Contains("no such table", StringComparison.Ordinal)))
        {
            throw new DeliveryException($"There is no table {table.Name}. Create it, or set \"createTables\"");
        }

        if (createsTables)
        {
            Create(session, table, query, missing);
        }
    }

    private static void Create(DatabaseSession session, LogTable table, string query, DbException missing)
    {
        if (session.FailureOf(table.Definition + session.Dialect.TableOptions()) is not { } refusal)
        {
            // An index only speeds up searches, so events do not wait for one that cannot be made.
            Array.ForEach(table.Indexes, index => session.FailureOf(index));
        }
        else if (session.FailureOf(query) is not null)
        {
            // Another process may have been quicker, but has not.
            throw new DeliveryException($"The table {table.Name} cannot be used ({missing.Message}) or made ({refusal.Message})");
        }
    }
}
