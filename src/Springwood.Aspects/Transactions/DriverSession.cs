using System.Data;
using System.Data.Common;
using System.Globalization;
using System.Transactions;

namespace Springwood.Aspects;

/// <summary>
/// What we set on a connection for one transaction, and take off again. When MySQL picks a deadlock's victim, it rolls back and
/// commits each later statement by itself, unknown to the driver. An <see cref="XaTransaction"/> prevents that. Without one, a
/// savepoint that is missing at the end shows the rollback.
/// </summary>
internal sealed class DriverSession(DbTransaction transaction)
{
    public const string NoSuchSavepoint = "42000";

    private const string Witness = "springwood_begin";

    private readonly DbConnection _connection = transaction.Connection!;
    private readonly Driver _driver = Drivers.Of(transaction);
    private string? _reset;
    private long? _changesBefore;

    public XaTransaction? Xa { get; private set; }

    public DeadlockProbe? Probe { get; private set; }

    public bool CanBeReadOnly => _driver != Driver.Other;

    public async Task StartAsync(bool isReadOnly, DbTransactionManager? adoNet, bool isAsync)
    {
        if (_driver == Driver.MySql && isReadOnly)
        {
            // MySQL takes the access mode only as a transaction starts, so the empty one is replaced.
            await SendAsync($"START TRANSACTION READ ONLY; SAVEPOINT {Witness}", isAsync).ConfigureAwait(false);
        }
        else if (_driver == Driver.MySql)
        {
            await StartOnMySqlAsync(adoNet, isAsync).ConfigureAwait(false);
        }
        else if (_driver == Driver.PostgreSql && isReadOnly)
        {
            await SendAsync("SET TRANSACTION READ ONLY", isAsync).ConfigureAwait(false);
        }
        else if (_driver == Driver.Sqlite && isReadOnly)
        {
            _reset = IsOn(await SendAsync("PRAGMA query_only", isAsync).ConfigureAwait(false)) ? null : "PRAGMA query_only = OFF";
            await SendAsync("PRAGMA query_only = ON", isAsync).ConfigureAwait(false);
        }
    }

    /// <summary>SQLite does not enlist in a <c>TransactionScope</c>, and would commit whatever becomes of that.</summary>
    public async Task RefuseWritesInScopeAsync(bool isAsync)
    {
        if (_driver == Driver.Sqlite)
        {
            _changesBefore = await CountChangesAsync(isAsync).ConfigureAwait(false);
        }
    }

    /// <summary>What to throw in place of the server's refusal of a statement, or null if the failure is another.</summary>
    public Exception? Explain(string name, Exception failure) =>
        Xa is not null && failure is not TransactionException && XaTransaction.IsRefusal(failure)
            ? EndedByMySql(name, failure)
            : null;

    /// <summary>The last statement before the commit. It throws if this is no longer the transaction that was started.</summary>
    public async Task CheckAsync(string name, bool isAsync)
    {
        if (_driver is not (Driver.MySql or Driver.Sqlite))
        {
            return;
        }

        try
        {
            string probe = _driver == Driver.MySql ? $"RELEASE SAVEPOINT {Witness}" : "SELECT 1";
            await (Xa?.EndAsync(isAsync) ?? SendAsync(probe, isAsync)).ConfigureAwait(false);
        }
        catch (InvalidOperationException refusal) when (_driver == Driver.Sqlite)
        {
            throw SilentRollback.Lost(name, refusal);
        }
        catch (DbException missing) when (missing.SqlState == NoSuchSavepoint || XaTransaction.IsRefusal(missing))
        {
            throw EndedByMySql(name, missing);
        }

        if (_changesBefore is { } before && await CountChangesAsync(isAsync).ConfigureAwait(false) != before)
        {
            throw ScopeWatch.BegunInside(null);
        }
    }

    public async Task ResetAsync(bool hasCommitted, bool isAsync)
    {
        try
        {
            await (Xa?.RollBackAsync(isAsync) ?? Task.CompletedTask).ConfigureAwait(false);
        }
        finally
        {
            Xa?.KeepOutOfPool();
        }

        if (_reset is null || _connection.State != ConnectionState.Open)
        {
            return;
        }

        if (!hasCommitted && !SilentRollback.HasEnded(transaction))
        {
            await DatabaseStep.Run(isAsync, () => transaction.RollbackAsync(), transaction.Rollback).ConfigureAwait(false);
        }

        await DatabaseStep.SendAsync(_connection, null, _reset, isAsync).ConfigureAwait(false);
    }

    private static bool IsOn(object? setting) => Convert.ToBoolean(setting, CultureInfo.InvariantCulture);

    private static TransactionAbortedException EndedByMySql(string name, Exception sign) => new(
        $"{name} was ended early by the database. Either it was a deadlock's victim and the failure was caught: let that "
        + "through, and run it again. Or it had a statement that commits by itself, such as CREATE TABLE: move that out.",
        sign);

    private async Task StartOnMySqlAsync(DbTransactionManager? adoNet, bool isAsync)
    {
        if (adoNet is { LacksXa: false })
        {
            var xa = new XaTransaction(_connection, transaction);
            if (await xa.TryStartAsync(isAsync).ConfigureAwait(false))
            {
                Xa = xa;
                return;
            }

            adoNet.LacksXa = true;
        }

        Probe = adoNet is null ? null : new DeadlockProbe(_connection, transaction);
        await SendAsync($"SAVEPOINT {Witness}", isAsync).ConfigureAwait(false);
    }

    private async Task<long> CountChangesAsync(bool isAsync) =>
        Convert.ToInt64(await SendAsync("SELECT total_changes()", isAsync).ConfigureAwait(false), CultureInfo.InvariantCulture);

    private Task<object?> SendAsync(string sql, bool isAsync) => DatabaseStep.SendAsync(_connection, transaction, sql, isAsync);
}
