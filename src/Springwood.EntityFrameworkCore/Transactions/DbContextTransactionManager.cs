using System.Data;
using Microsoft.Extensions.DependencyInjection;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// The transactions of one scope's context. A context has one connection, and the caller's objects hold that context. So while
/// its transaction waits, its commands are sent over the connection of a second context, which is made for nothing else.
/// </summary>
internal sealed class DbContextTransactionManager : TransactionManager, IDisposable
{
    // Each level may hold a connection, so this is well below the size of a pool.
    private const int MostSaveDepth = 32;

    private readonly Type _contextType;

    public DbContextTransactionManager(IServiceProvider scope, ContextRegistration registration)
    {
        _contextType = registration.ContextType;
        Scope = scope;
        State = ContextState.Of((DbContext)scope.GetRequiredService(_contextType));
        State.Manager = this;
    }

    public IServiceProvider Scope { get; }

    public ContextState State { get; }

    private DbContext Context => State.Context;

    /// <summary>
    /// The transaction that a new one would leave waiting. It may be past use, which does not stop the new one.
    /// </summary>
    private ContextTransaction? Waiting =>
        Find((manager, _) => manager == this) is { IsSuspension: false } own ? own : FindOutsideMethods();

    public static ContextTransaction? Find(Func<TransactionManager?, ManagedTransaction?, bool> matches) =>
        FindInFlow(matches) as ContextTransaction;

    /// <summary>The manager of the innermost method of this flow that is in a transaction.</summary>
    public static DbContextTransactionManager? ManagerInFlow(ContextTransaction transaction)
    {
        DbContextTransactionManager? found = null;
        Find((manager, each) => each == transaction && (found = manager as DbContextTransactionManager) is not null);
        return found;
    }

    /// <summary>How many of this manager's methods the flow is in.</summary>
    public int CountFramesInFlow()
    {
        int count = 0;
        Find((manager, _) =>
        {
            count += manager == this ? 1 : 0;
            return false;
        });
        return count;
    }

    // A pooled context goes on to another scope, or to a factory's caller.
    public void Dispose()
    {
        if (State.Manager == this)
        {
            State.Manager = null;
        }
    }

    protected override ManagedTransaction? FindExternal() => FindOutsideMethods() as ExternalTransaction;

    protected override ManagedTransaction Begin(IsolationLevel isolation) =>
        StartAsync(isolation, isSuspension: false, isAsync: false).GetAwaiter().GetResult();

    protected override Task<ManagedTransaction> BeginAsync(IsolationLevel isolation) =>
        StartAsync(isolation, isSuspension: false, isAsync: true);

    protected override ManagedTransaction Suspend() =>
        StartAsync(IsolationLevel.Unspecified, isSuspension: true, isAsync: false).GetAwaiter().GetResult();

    protected override async ValueTask<DbLease?> OpenOutsideAsync(CancellationToken cancellationToken)
    {
        if (State.Connection is not { } connection)
        {
            return null;
        }

        await connection.OpenAsync(cancellationToken).ConfigureAwait(false);
        return LeaseOf(connection.DbConnection, () => connection.Close());
    }

    // Inside a transaction that waits, it is for that one's strategy to retry.
    protected override T Execute<T>(Func<T> transaction) =>
        Waiting is null ? Context.Database.CreateExecutionStrategy().Execute(transaction) : transaction();

    protected override Task<T> ExecuteAsync<T>(Func<Task<T>> transaction) =>
        Waiting is null ? Context.Database.CreateExecutionStrategy().ExecuteAsync(transaction) : transaction();

    /// <summary>The transaction of EF Core's own that a method would join, or else the suspension that the flow is in.</summary>
    private ContextTransaction? FindOutsideMethods()
    {
        var found = Find((manager, each) => manager == this || (each is ExternalTransaction external && CanJoin(external)));
        return found as ExternalTransaction ?? State.ExternalUnder(found) ?? found;
    }

    private bool CanJoin(ExternalTransaction external) => external.Owner == State
        || (external.Owner.Manager is null && State.IsFree && State.IsSiblingOf(external.Owner) && external.Serves(State));

    private async Task<ManagedTransaction> StartAsync(IsolationLevel isolation, bool isSuspension, bool isAsync)
    {
        if (!isSuspension && State.Connection is not null && System.Transactions.Transaction.Current is not null)
        {
            throw new InvalidOperationException(
                $"A [Transactional] method of {_contextType.Name} cannot be part of the TransactionScope around it. Replace the "
                + "scope with [Transactional], or call the method inside a scope with TransactionScopeOption.Suppress.");
        }

        if (Waiting is not { } waiting)
        {
            if (State.Borrowed is { IsOpen: true } borrowed)
            {
                throw borrowed.RefuseMethod();
            }

            return await new MethodTransaction(State, State, null).StartAsync(isolation, isAsync).ConfigureAwait(false);
        }

        await SaveIntoWaitingAsync(isAsync).ConfigureAwait(false);
        if (InMemoryProvider.Serves(Context))
        {
            // Each of its saves is final, so there is no transaction to keep apart from.
            return await new MethodTransaction(State, State, null) { Waiting = waiting, IsSuspension = isSuspension }
                .StartAsync(isolation, isAsync).ConfigureAwait(false);
        }

        var scope = Scope.CreateAsyncScope();
        var transaction = new MethodTransaction(State, SecondContext(scope), scope)
        {
            Waiting = waiting,
            IsSuspension = isSuspension,
        };
        return await transaction.StartAsync(isolation, isAsync).ConfigureAwait(false);
    }

    /// <summary>What the waiting transaction has changed must go into that one, and not into the next save.</summary>
    private async Task SaveIntoWaitingAsync(bool isAsync)
    {
        if (State.SaveDepth >= MostSaveDepth)
        {
            throw new InvalidOperationException(
                $"A SavingChanges interceptor of {_contextType.Name} calls a method with RequiresNew or Suppress, which saves "
                + "the same context and so runs that interceptor again, without end. Have the interceptor take its work off "
                + "the entities before the call, or call the method on the context of a new scope.");
        }

        if (!Context.ChangeTracker.HasChanges())
        {
            return;
        }

        // The interceptors before the one that calls have seen these changes.
        State.FirstInterceptor = State.SavingIn is null ? 0 : State.RunningInterceptor;
        try
        {
            _ = isAsync ? await Context.SaveChangesAsync().ConfigureAwait(false) : Context.SaveChanges();
        }
        finally
        {
            State.FirstInterceptor = 0;
        }
    }

    private ContextState SecondContext(AsyncServiceScope scope)
    {
        var second = ContextState.Of((DbContext)scope.ServiceProvider.GetRequiredService(_contextType));
        if (State.Options is null || second.Context.Database.GetDbConnection() == Context.Database.GetDbConnection())
        {
            scope.Dispose();
            throw new InvalidOperationException(
                $"RequiresNew and Suppress need a second connection for {_contextType.Name}. Register it with AddDbContext and a "
                + "connection string or data source, not one connection object, and have its constructor take its "
                + "DbContextOptions.");
        }

        if (!second.HasDatabaseOf(State))
        {
            scope.Dispose();
            throw new InvalidOperationException(
                $"RequiresNew and Suppress need a second connection for {_contextType.Name}, but a new scope's context has "
                + "another connection string than this one. Choose the database by something that flows, such as Mdc or an "
                + "AsyncLocal, and not by a scoped service.");
        }

        return second;
    }
}
