using System.Data;
using System.Data.Common;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Aspects;

namespace Springwood;

/// <summary>
/// Transactions on any ADO.NET provider. Code that takes its connection from <see cref="Open"/> runs in the current transaction
/// if there is one, and on a connection of its own if not.
/// </summary>
/// <param name="connect">Makes a new connection, which need not be open.</param>
public sealed class DbTransactionManager(Func<DbConnection> connect) : TransactionManager
{
    /// <summary>Its container, if it is the one with no name, which stands for whichever a selector chooses.</summary>
    internal IServiceProvider? Root { get; init; }

    /// <summary>Whether its MySQL server has refused an XA transaction.</summary>
    internal bool LacksXa { get; set; }

    /// <summary>The connection to use now. Dispose the result, and not its connection.</summary>
    public DbLease Open()
    {
        var chosen = Choose();
        return chosen.Joined() ?? new DbLease(chosen.Connect(), null, null);
    }

    /// <inheritdoc cref="Open"/>
    public async ValueTask<DbLease> OpenAsync(CancellationToken cancellationToken = default)
    {
        var chosen = Choose();
        return chosen.Joined() ?? new DbLease(await chosen.ConnectAsync(cancellationToken).ConfigureAwait(false), null, null);
    }

    /// <inheritdoc/>
    protected internal override ManagedTransaction Begin(IsolationLevel isolation)
    {
        var connection = Connect();
        try
        {
            return new Begun(connection, connection.BeginTransaction(isolation));
        }
        catch (Exception failure)
        {
            connection.Dispose();
            ThrowIfEnlisted(failure);
            throw;
        }
    }

    /// <inheritdoc/>
    protected internal override async Task<ManagedTransaction> BeginAsync(IsolationLevel isolation)
    {
        var connection = await ConnectAsync(default).ConfigureAwait(false);
        try
        {
            return new Begun(connection, await connection.BeginTransactionAsync(isolation).ConfigureAwait(false));
        }
        catch (Exception failure)
        {
            await connection.DisposeAsync().ConfigureAwait(false);
            ThrowIfEnlisted(failure);
            throw;
        }
    }

    /// <inheritdoc/>
    protected internal override async ValueTask<DbLease?> OpenOutsideAsync(CancellationToken cancellationToken) =>
        new DbLease(await ConnectAsync(cancellationToken).ConfigureAwait(false), null, null);

    private static void ThrowIfEnlisted(Exception failure)
    {
        if (failure is InvalidOperationException && ScopeWatch.Ambient is not null)
        {
            throw ScopeWatch.BegunInside(failure);
        }
    }

    private DbTransactionManager Choose()
    {
        if (Root?.GetService<TransactionRules>()?.Selector is not { } select)
        {
            return this;
        }

        // The method's own services, which may be of a scope that the flow does not know.
        var services = FlowFrame.Find(frame => frame.Services is not null)?.Services ?? AspectServices.ScopeFor(null) ?? Root;
        if (select(services) is not { } name)
        {
            return this;
        }

        return Root.GetKeyedService<DbTransactionManager>(name) ?? throw new InvalidOperationException(
            $"The selector of AddTransactionManagerSelector has chosen \"{name}\", but no ADO.NET manager has that name. Call "
            + $"services.AddTransactions(…, \"{name}\").");
    }

    private DbLease? Joined() => Current is Begun begun ? new DbLease(begun.Connection, begun.Transaction, begun.Open) : null;

    private DbConnection Connect()
    {
        var connection = connect();
        if (connection.State != ConnectionState.Open)
        {
            connection.Open();
        }

        return connection;
    }

    private async Task<DbConnection> ConnectAsync(CancellationToken cancellation)
    {
        var connection = connect();
        await (connection.State == ConnectionState.Open ? Task.CompletedTask : connection.OpenAsync(cancellation))
            .ConfigureAwait(false);
        return connection;
    }

    private sealed class Begun(DbConnection connection, DbTransaction transaction) : ManagedTransaction
    {
        public DbConnection Connection => connection;

        public DbTransaction Transaction => transaction;

        protected internal override DbTransaction DriverTransaction => transaction;

        protected internal override void Commit() => transaction.Commit();

        protected internal override Task CommitAsync() => transaction.CommitAsync();

        protected internal override void Close()
        {
            using (connection)
            {
                transaction.Dispose();
            }
        }

        protected internal override async Task CloseAsync()
        {
            await using (connection.ConfigureAwait(false))
            {
                await transaction.DisposeAsync().ConfigureAwait(false);
            }
        }
    }
}
