using System.Data;
using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Springwood.EntityFrameworkCore;

/// <summary>Sends each command of a context over the connection of the transaction that it belongs in, or refuses it.</summary>
internal sealed class CommandRouter : DbCommandInterceptor
{
    public static readonly CommandRouter Instance = new();

    // Before the driver can refuse a transaction that is gone, in words that say less.
    public override InterceptionResult<DbCommand> CommandCreating(
        CommandCorrelatedEventData eventData, InterceptionResult<DbCommand> result)
    {
        var state = eventData.Context is { } context ? ContextState.Of(context) : null;
        if (state?.Find() is { } transaction && transaction.Host == state)
        {
            transaction.CheckUsable();
        }

        return result;
    }

    public override InterceptionResult<DbDataReader> ReaderExecuting(
        DbCommand command, CommandEventData eventData, InterceptionResult<DbDataReader> result) => Route(eventData, result);

    public override InterceptionResult<object> ScalarExecuting(
        DbCommand command, CommandEventData eventData, InterceptionResult<object> result) => Route(eventData, result);

    public override InterceptionResult<int> NonQueryExecuting(
        DbCommand command, CommandEventData eventData, InterceptionResult<int> result) => Route(eventData, result);

    public override ValueTask<InterceptionResult<DbDataReader>> ReaderExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<DbDataReader> result,
        CancellationToken cancellationToken = default) => RouteAsync(eventData, result, cancellationToken);

    public override ValueTask<InterceptionResult<object>> ScalarExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<object> result,
        CancellationToken cancellationToken = default) => RouteAsync(eventData, result, cancellationToken);

    public override ValueTask<InterceptionResult<int>> NonQueryExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<int> result,
        CancellationToken cancellationToken = default) => RouteAsync(eventData, result, cancellationToken);

    public override void CommandFailed(DbCommand command, CommandErrorEventData eventData)
    {
        if (eventData.Context is { } context)
        {
            ContextState.Of(context).Find()?.NoteFailure(eventData.Exception);
        }
    }

    public override Task CommandFailedAsync(
        DbCommand command, CommandErrorEventData eventData, CancellationToken cancellationToken = default)
    {
        CommandFailed(command, eventData);
        return Task.CompletedTask;
    }

    private static T Route<T>(CommandEventData data, T result)
    {
        SendAsync(data, isAsync: false, default).GetAwaiter().GetResult();
        return result;
    }

    private static async ValueTask<T> RouteAsync<T>(CommandEventData data, T result, CancellationToken cancellation)
    {
        await SendAsync(data, isAsync: true, cancellation).ConfigureAwait(false);
        return result;
    }

    private static async Task SendAsync(CommandEventData data, bool isAsync, CancellationToken cancellation)
    {
        var state = data.Context is { } context ? ContextState.Of(context) : null;
        var command = data.Command;
        var source = data.CommandSource;
        bool isQuery = source is CommandSource.LinqQuery or CommandSource.FromSqlQuery;
        if (state?.Find() is not { } transaction)
        {
            if (!isQuery && state is { Borrowed: { IsOpen: true, IsSuppressed: true } borrowed })
            {
                throw borrowed.RefuseMethod();
            }

            return;
        }

        if (isQuery && !transaction.Serves(state))
        {
            return;
        }

        transaction.RefuseOtherDatabase(state);
        command.CommandTimeout = transaction.CheckUsable() ?? command.CommandTimeout;
        if (source is CommandSource.SaveChanges or CommandSource.ExecuteUpdate or CommandSource.ExecuteDelete)
        {
            transaction.RefuseWrite(state.Context);
        }

        // A mere query of its own does not cost a plain save its retries. One in SQL may take locks.
        if (source != CommandSource.LinqQuery || transaction.Owner != state)
        {
            await transaction.EnsureBegunAsync(isAsync, cancellation).ConfigureAwait(false);
        }

        if (isQuery)
        {
            transaction.MayMissDeadlock = transaction.MayMissDeadlock || TakesLocks(command, transaction);
        }
        else
        {
            await transaction.CheckWithServerAsync(isAsync).ConfigureAwait(false);
            transaction.Hold.NoteWrite();
            transaction.Writes++;
        }

        if (transaction.Host != state)
        {
            command.Transaction = null;
            command.Connection = transaction.Host.Connection!.DbConnection;
        }

        command.Transaction = transaction.Driver;
    }

    private static bool TakesLocks(DbCommand query, ContextTransaction transaction) =>
        transaction.IsOnMySql
        && (transaction.Driver!.IsolationLevel == IsolationLevel.Serializable
            || query.CommandText.Contains("UPDATE", StringComparison.OrdinalIgnoreCase)
            || query.CommandText.Contains("SHARE", StringComparison.OrdinalIgnoreCase));
}
