using System.Data.Common;
using System.Diagnostics.CodeAnalysis;

namespace Springwood.Aspects;

/// <summary>
/// An XA transaction of MySQL, in place of the driver's own. It is the one kind after whose deadlock the server refuses every
/// statement. A read-only session lets the first one through, and with autocommit off a save of EF Core commits early. It is
/// never prepared, so nothing of it outlives its connection.
/// </summary>
internal sealed class XaTransaction(DbConnection connection, DbTransaction transaction)
{
    // MySQL refuses them in an XA transaction that could be detached. MariaDB skips the comment, and needs a statement around it.
    private const string AllowTemporaryTables = "SET autocommit = @@autocommit /*!80029 , xa_detach_on_prepare = OFF */";

    private readonly string _id = $"'springwood_{Guid.NewGuid():N}'";
    private bool _isOver;

    public static bool IsRefusal(Exception exception) =>
        (exception as DbException ?? exception.InnerException as DbException)?.SqlState is ['X', 'A', ..];

    /// <summary>Returns false if the server or the user may not. The driver's transaction is then begun again.</summary>
    public async Task<bool> TryStartAsync(bool isAsync)
    {
        try
        {
            await SendAsync($"ROLLBACK; {AllowTemporaryTables}; XA START {_id}", isAsync).ConfigureAwait(false);
            return true;
        }
        catch (DbException refusal) when (!SilentRollback.HasEnded(transaction))
        {
            TransactionEnd.Log.Warn(
                refusal,
                "The database has refused an XA transaction, so a command that is used again after a caught deadlock commits by "
                + "itself. On MySQL, grant this user SESSION_VARIABLES_ADMIN");
            await SendAsync("START TRANSACTION", isAsync).ConfigureAwait(false);
            return false;
        }
    }

    /// <summary>Ends the work. It is refused if the server has rolled back.</summary>
    public Task EndAsync(bool isAsync) => SendAsync($"XA END {_id}", isAsync);

    public async Task CommitAsync(bool isAsync)
    {
        await SendAsync($"XA COMMIT {_id} ONE PHASE", isAsync).ConfigureAwait(false);
        _isOver = true;
    }

    /// <summary>Leaves a plain transaction for the driver to roll back, so that no late statement commits in between.</summary>
    public async Task RollBackAsync(bool isAsync)
    {
        if (_isOver || SilentRollback.HasEnded(transaction))
        {
            return;
        }

        await SendUnlessPastAsync($"XA END {_id}", isAsync).ConfigureAwait(false);
        await SendUnlessPastAsync($"XA ROLLBACK {_id}; START TRANSACTION", isAsync).ConfigureAwait(false);
        _isOver = true;
    }

    /// <summary>The driver cannot roll it back, so a connection that still has it must not hold its locks in the pool.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Where it is trimmed, the next use resets it.")]
    public void KeepOutOfPool()
    {
        if (!_isOver)
        {
            var type = connection.GetType();
            type.GetMethod("ClearPool", [type])?.Invoke(null, [connection]);
        }
    }

    private async Task SendUnlessPastAsync(string sql, bool isAsync)
    {
        try
        {
            await SendAsync(sql, isAsync).ConfigureAwait(false);
        }
        catch (DbException refusal) when (IsRefusal(refusal))
        {
            // A deadlock, or a commit that failed, has taken it past this step.
        }
    }

    private Task<object?> SendAsync(string sql, bool isAsync) => DatabaseStep.SendAsync(connection, transaction, sql, isAsync);
}
