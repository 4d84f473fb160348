using System.Data.Common;
using Springwood.Aspects;

namespace Springwood;

/// <summary>
/// An open connection, and the current transaction on it if there is one. Disposing closes it only if there is none.
/// </summary>
public sealed class DbLease : IDisposable, IAsyncDisposable
{
    private readonly DbConnection _connection;
    private readonly OpenTransaction? _open;

    internal DbLease(DbConnection connection, DbTransaction? transaction, OpenTransaction? open)
    {
        _connection = connection;
        Transaction = transaction;
        _open = open;
    }

    /// <summary>The connection.</summary>
    public DbConnection Connection
    {
        get
        {
            // What is sent over it cannot be seen.
            _open?.ThrowIfDeadlocked();
            _open?.NoteWrite();
            return _connection;
        }
    }

    /// <summary>The transaction, or null.</summary>
    public DbTransaction? Transaction { get; }

    /// <summary>What gives the connection back, if it is not to be disposed.</summary>
    internal Action? Release { get; init; }

    /// <summary>A command in the transaction, which times out when the transaction does.</summary>
    public DbCommand CreateCommand(string sql)
    {
        _open?.CheckUsable();
        int? secondsLeft = _open?.CheckTime();
        if (!IsQuery(sql))
        {
            _open?.NoteWrite();
        }

        var command = _connection.CreateCommand();
        command.CommandText = sql;
        command.Transaction = Transaction;
        command.CommandTimeout = secondsLeft ?? command.CommandTimeout;
        return command;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        if (Release is not null)
        {
            Release();
        }
        else if (Transaction is null)
        {
            _connection.Dispose();
        }
    }

    /// <inheritdoc/>
    public ValueTask DisposeAsync()
    {
        if (Release is null && Transaction is null)
        {
            return _connection.DisposeAsync();
        }

        Dispose();
        return default;
    }

    private static bool IsQuery(ReadOnlySpan<char> sql) =>
        sql.TrimStart().StartsWith("SELECT", StringComparison.OrdinalIgnoreCase) && !sql.TrimEnd().TrimEnd(';').Contains(';');
}
