using System.Data;
using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Springwood.EntityFrameworkCore;

/// <summary>A context's interceptors, with ours before or around the application's, in whatever order they were added.</summary>
internal sealed class ContextInterceptors(
    IServiceProvider services, IEnumerable<IInterceptor> injected, IEnumerable<IInterceptorAggregator> aggregators)
    : IInterceptors, IWiredContext
{
    private readonly Dictionary<Type, IInterceptorAggregator> _aggregators =
        aggregators.ToDictionary(each => each.InterceptorType);

    private SaveInterceptor? _saves;

    private List<IInterceptor> All => field ??= Collect();

    public TInterceptor? Aggregate<TInterceptor>()
        where TInterceptor : class, IInterceptor
    {
        var own = _aggregators[typeof(TInterceptor)].AggregateInterceptors(All);
        if (typeof(TInterceptor) == typeof(ISaveChangesInterceptor))
        {
            own = _saves ??= new SaveInterceptor(
                (ISaveChangesInterceptor?)own, new SavingChain([.. All.OfType<ISaveChangesInterceptor>()]));
        }

        return (TInterceptor?)own;
    }

    private List<IInterceptor> Collect()
    {
        var added = services.GetRequiredService<IDbContextOptions>().FindExtension<CoreOptionsExtension>()?.Interceptors;
        List<IInterceptor> all = [CommitWatcher.Instance, .. injected, .. added ?? []];

        // One of the application's would be told of an open connection that is not.
        if (!all.Exists(each => each is IDbConnectionInterceptor))
        {
            all.Add(ConnectionSaver.Instance);
        }

        return all;
    }

    /// <summary>Learns of a commit before an interceptor of the application can throw, or publish.</summary>
    private sealed class CommitWatcher : DbTransactionInterceptor
    {
        public static readonly CommitWatcher Instance = new();

        public override void TransactionCommitted(DbTransaction transaction, TransactionEndEventData eventData) =>
            DbContextTransactionManager.Find((_, each) => (each as ContextTransaction)?.Driver == transaction)?.NoteCommitted();

        public override Task TransactionCommittedAsync(
            DbTransaction transaction, TransactionEndEventData eventData, CancellationToken cancellationToken = default)
        {
            TransactionCommitted(transaction, eventData);
            return Task.CompletedTask;
        }
    }

    /// <summary>
    /// Keeps a context from opening its own connection while it works on another's. With two for each transaction, a busy service
    /// would use up its pool and wait for itself.
    /// </summary>
    private sealed class ConnectionSaver : DbConnectionInterceptor
    {
        public static readonly ConnectionSaver Instance = new();

        public override DbConnection ConnectionCreated(ConnectionCreatedEventData eventData, DbConnection result)
        {
            if (eventData.Context is { } context)
            {
                result.StateChange += (_, change) => WarnIfOpenedByGuest(context, change);
            }

            return result;
        }

        public override InterceptionResult ConnectionOpening(
            DbConnection connection, ConnectionEventData eventData, InterceptionResult result) =>
            eventData.Context is { } context && IsGuest(ContextState.Of(context)) ? InterceptionResult.Suppress() : result;

        public override ValueTask<InterceptionResult> ConnectionOpeningAsync(
            DbConnection connection,
            ConnectionEventData eventData,
            InterceptionResult result,
            CancellationToken cancellationToken = default) => new(ConnectionOpening(connection, eventData, result));

        // EF Core does not open it, so other code has. What that sends cannot be seen, and a read there is no fault.
        private static void WarnIfOpenedByGuest(DbContext context, StateChangeEventArgs change)
        {
            if (change.CurrentState != ConnectionState.Open || TransactionHooks.Current is null)
            {
                return;
            }

            var state = ContextState.Of(context);
            if (state.Options?.Registration is { HasWarnedOfOwnConnection: false } registration && IsGuest(state))
            {
                const string Fix = "Take the connection from Database.CurrentTransaction.GetDbTransaction()";
                registration.HasWarnedOfOwnConnection = true;
                Loggers.Get("Springwood.Transactions").Warn(
                    $"GetDbConnection() of a factory's {context.GetType().Name:@context} is outside the transaction. {Fix:@fix}");
            }
        }

        private static bool IsGuest(ContextState state) =>
            state.Find() is { } found && found.Owner != state && found.Serves(state);
    }
}
