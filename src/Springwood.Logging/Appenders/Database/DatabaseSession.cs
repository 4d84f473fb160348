using System.Data;
using System.Data.Common;
using System.Globalization;
using System.Text;

namespace Springwood.Logging.Shipping;

/// <summary>An open connection of the sender's own, and the commands that it has prepared.</summary>
internal sealed class DatabaseSession : IDisposable
{
    private readonly DbConnection _connection;
    private readonly Dictionary<(string Table, int Rows), DbCommand> _inserts = [];
    private readonly Dictionary<string, MySqlColumn?[]> _limits = [];
    private readonly int _timeoutSeconds;
    private readonly bool _isPositional;
    private DbTransaction? _transaction;

    public DatabaseSession(DbConnection connection, Dialect dialect, TimeSpan timeout)
    {
        (_connection, _timeoutSeconds) = (connection, (int)Math.Ceiling(timeout.TotalSeconds));
        _isPositional = connection.GetType().Name is "OdbcConnection" or "OleDbConnection";
        Dialect = dialect == Dialect.Auto ? Dialects.Of(connection, sql => FailureOf(sql) is null) : dialect;
    }

    public Dialect Dialect { get; }

    /// <summary>PostgreSQL's text cannot hold a NUL, and SQLite's functions end at one.</summary>
    public static string? Clean(string? text) => text?.Replace("\0", @"\u0000", StringComparison.Ordinal);

    public void InTransaction(Action work, bool commits)
    {
        using var transaction = _transaction = _connection.BeginTransaction();
        try
        {
            work();
            if (commits)
            {
                transaction.Commit();
            }
        }
        finally
        {
            _transaction = null;
        }
    }

    /// <summary>Runs a statement outside a transaction, and returns why it failed, or null.</summary>
    public DbException? FailureOf(string sql)
    {
        try
        {
            Scalar(sql);
            return null;
        }
        catch (DbException exception)
        {
            return exception;
        }
    }

    public object? Scalar(string sql)
    {
        using var command = NewCommand(sql);
        return command.ExecuteScalar();
    }

    /// <summary>Has later inserts fit their texts to a MySQL table as it is, whoever has made it.</summary>
    public void ReadLimits(LogTable table)
    {
        // Unlike a query of the table, this is open to an account that may only insert.
        using var command = NewCommand($"SHOW FULL COLUMNS FROM {table.Name}");
        using var reader = command.ExecuteReader();
        var columns = new Dictionary<string, MySqlColumn>(StringComparer.OrdinalIgnoreCase);
        while (reader.Read())
        {
            if (TextOf(reader["Collation"]) is { } collation)
            {
                columns[TextOf(reader["Field"])!] = new MySqlColumn(TextOf(reader["Type"])!, collation);
            }
        }

        _limits[table.Name] = [.. table.Columns.Select(column => columns.GetValueOrDefault(column.Name))];

        // MySQL 8 gives some of these as bytes.
        static string? TextOf(object value) => value is byte[] bytes ? Encoding.UTF8.GetString(bytes) : value as string;
    }

    /// <summary>Inserts rows by the hundred, ten and one, so that three prepared statements serve any number.</summary>
    /// <param name="table">The table.</param>
    /// <param name="rows">Their values, in the order of its columns.</param>
    /// <param name="ending">What follows the values.</param>
    /// <param name="keys">Gets the numbers that the statements return.</param>
    /// <param name="isSingly">Whether each row needs a statement of its own.</param>
    public void Insert(LogTable table, List<object?[]> rows, string ending = "", List<long>? keys = null, bool isSingly = false)
    {
        var limits = _limits.GetValueOrDefault(table.Name);
        for (int done = 0, size = isSingly ? 1 : Dialect.RowsPerInsert(); done < rows.Count; done += size)
        {
            while (size > rows.Count - done)
            {
                size /= 10;
            }

            bool isNew = !_inserts.TryGetValue((table.Name, size), out var command);
            command ??= _inserts[(table.Name, size)] = NewInsert(table, size, ending);
            command.Transaction = _transaction;
            var (parameters, width) = (command.Parameters, table.Columns.Length);
            for (int i = 0; i < size * width; i++)
            {
                object value = rows[done + (i / width)][i % width] ?? DBNull.Value;
                parameters[i].Value = value is string text && limits?[i % width] is { } column ? column.Fit(text) : value;
            }

            if (isNew && Dialect == Dialect.PostgreSql)
            {
                command.Prepare();
            }

            Execute(command, keys);
        }
    }

    public void Dispose()
    {
        using (_connection)
        {
            _inserts.Values.ToList().ForEach(command => command.Dispose());
        }
    }

    private static void Execute(DbCommand command, List<long>? keys)
    {
        if (keys is null)
        {
            command.ExecuteNonQuery();
            return;
        }

        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            keys.Add(Convert.ToInt64(reader.GetValue(0), CultureInfo.InvariantCulture));
        }
    }

    private DbCommand NewCommand(string sql)
    {
        var command = _connection.CreateCommand();
        (command.CommandText, command.CommandTimeout, command.Transaction) = (sql, _timeoutSeconds, _transaction);
        return command;
    }

    private DbCommand NewInsert(LogTable table, int rows, string ending)
    {
        var command = NewCommand("");
        string[] tuples =
            [.. Enumerable.Range(0, rows).Select(_ => $"({string.Join(", ", table.Columns.Select(AddParameter))})")];
        command.CommandText = $"INSERT INTO {table.Name} ({table.ColumnNames}) VALUES {string.Join(", ", tuples)}{ending}";
        return command;

        string AddParameter(LogColumn column)
        {
            var parameter = command.CreateParameter();
            string name = FormattableString.Invariant($"p{command.Parameters.Count}");
            parameter.ParameterName = Dialect == Dialect.Oracle ? name : "@" + name;
            parameter.DbType = column.Type == DbType.DateTime && Dialect == Dialect.SqlServer ? DbType.DateTime2 : column.Type;
            if (column.Type == DbType.String && Dialect == Dialect.SqlServer)
            {
                // Otherwise each set of lengths gets a query plan of its own.
                parameter.Size = -1;
            }

            command.Parameters.Add(parameter);
            string marker = _isPositional ? "?" : Dialect == Dialect.Oracle ? ":" + name : "@" + name;
            return column.Definition.StartsWith("JSONB", StringComparison.Ordinal) ? $"CAST({marker} AS JSONB)" : marker;
        }
    }
}
