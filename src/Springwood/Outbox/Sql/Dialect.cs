using System.Data.Common;

namespace Springwood.Outbox;

/// <summary>What differs between the databases in the outbox's statements.</summary>
internal sealed record Dialect
{
    private static readonly Dialect Sqlite = new()
    {
        Database = OutboxDatabase.Sqlite,
        Now = "CAST((julianday('now') - 2440587.5) * 86400000 AS INTEGER)",
        TableNames = "SELECT name FROM sqlite_master WHERE type = 'table'",
    };

    private static readonly Dialect PostgreSql = new()
    {
        Database = OutboxDatabase.PostgreSql,
        Now = "int8(date_part('epoch', statement_timestamp()) * '1000')",
        TableNames = "SELECT CASE WHEN pg_table_is_visible(c.oid) THEN CAST(c.relname AS text) ELSE '' END "
            + "FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace "
            + "WHERE c.relkind IN ('r', 'p') AND n.nspname NOT IN ('pg_catalog', 'information_schema')",
        Claiming = " FOR UPDATE SKIP LOCKED",
    };

    private static readonly Dialect MariaDb = new()
    {
        Database = OutboxDatabase.MariaDb,
        Now = "(TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(3)) DIV 1000)",
        TableNames = "SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE()",
        Claiming = " FOR UPDATE SKIP LOCKED",
    };

    private static readonly Dialect SqlServer = new()
    {
        Database = OutboxDatabase.SqlServer,
        Now = "DATEDIFF_BIG(millisecond, '1970-01-01', SYSUTCDATETIME())",
        TableNames = "SELECT name FROM sys.tables",
        Claiming = " WITH (UPDLOCK, READPAST, ROWLOCK)",
    };

    public required OutboxDatabase Database { get; init; }

    /// <summary>The milliseconds since 1970. Every time is the database's, so the clocks of instances need not agree.</summary>
    public required string Now { get; init; }

    /// <summary>A query with a row for each table.</summary>
    public required string TableNames { get; init; }

    // What makes a query lock its rows, and pass over those that others have locked. SQLite locks the whole file instead.
    private string Claiming { get; init; } = "";

    /// <exception cref="InvalidOperationException">The connection is of no known driver.</exception>
    public static Dialect Of(DbConnection connection) => connection.GetType().Name switch
    {
        "SqliteConnection" or "SQLiteConnection" => Sqlite,
        "NpgsqlConnection" => PostgreSql,
        "MySqlConnection" => MariaDb,
        "SqlConnection" => SqlServer,
        _ => throw new InvalidOperationException(
            $"The outbox cannot use a {connection.GetType().FullName}. It needs the driver's own connection to SQLite, "
            + "PostgreSQL, MariaDB, MySQL or SQL Server."),
    };

    /// <summary>A query of so many rows at most. <paramref name="rest"/> is what follows the table.</summary>
    public string First(int count, string columns, string table, string rest) => Database == OutboxDatabase.SqlServer
        ? $"SELECT TOP ({count}) {columns} FROM {table} {rest}"
        : $"SELECT {columns} FROM {table} {rest} LIMIT {count}";

    /// <summary>As <see cref="First"/>, for rows that no one else is working on. They stay locked until the commit.</summary>
    public string FirstFree(int count, string columns, string table, string rest) => Database == OutboxDatabase.SqlServer
        ? First(count, columns, table + Claiming, rest)
        : First(count, columns, table, rest) + Claiming;

    /// <summary>A table <c>k</c> with the column <c>order_key</c>. PostgreSQL would plan each part of a union apart.</summary>
    public string KeysAsTable(long[] keys) => Database is OutboxDatabase.PostgreSql or OutboxDatabase.SqlServer
        ? $"(VALUES {string.Join(',', keys.Select(key => $"({key})"))}) k (order_key)"
        : $"({string.Join(" UNION ALL ", keys.Select(key => $"SELECT {key} AS order_key"))}) k";

    /// <summary>An insert that changes no row if there is one whose first column, its key, is <c>@key</c>.</summary>
    public string InsertIfAbsent(string table, string key, string columns, string values) => Database switch
    {
        OutboxDatabase.MariaDb => $"INSERT IGNORE INTO {table} ({key}, {columns}) VALUES (@key, {values})",
        OutboxDatabase.SqlServer => $"INSERT INTO {table} ({key}, {columns}) SELECT @key, {values} "
            + $"WHERE NOT EXISTS (SELECT 1 FROM {table} WITH (UPDLOCK, HOLDLOCK) WHERE {key} = @key)",
        _ => $"INSERT INTO {table} ({key}, {columns}) VALUES (@key, {values}) ON CONFLICT DO NOTHING",
    };
}
