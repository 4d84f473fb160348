using System.Data.Common;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Springwood.EntityFrameworkCore;

/// <summary>What we know of one context, and which transaction its work belongs in.</summary>
internal sealed class ContextState
{
    private static readonly ConditionalWeakTable<DbContext, ContextState> States = [];

    private readonly IServiceProvider? _optionsProvider;
    private readonly Func<TransactionManager?, ManagedTransaction?, bool> _covers;

    private ContextState(DbContext context)
    {
        var services = context.GetInfrastructure();
        var options = services.GetRequiredService<IDbContextOptions>();
        Context = context;
        Connection = services.GetService<IRelationalConnection>();
        Options = options.Extensions.OfType<IRegisteredOptions>().FirstOrDefault();
        IsWired = services.GetService<IInterceptors>() is IWiredContext;
        _optionsProvider = options.FindExtension<CoreOptionsExtension>()?.ApplicationServiceProvider;
        _covers = Covers;
    }

    public DbContext Context { get; }

    /// <summary>EF Core's own connection and transaction. A provider that is not relational has none.</summary>
    public IRelationalConnection? Connection { get; }

    /// <summary>Null if the context ignores the container's options, and so our interceptor of commands.</summary>
    public IRegisteredOptions? Options { get; }

    /// <summary>False also for a context with <c>UseInternalServiceProvider</c>, whose saves we do not see.</summary>
    public bool IsWired { get; }

    /// <summary>The manager of the scope whose own context this is, once a method has asked for that.</summary>
    public DbContextTransactionManager? Manager { get; set; }

    /// <summary>Whether it was made only to lend its connection.</summary>
    public bool IsLender { get; set; }

    /// <summary>Its latest open transaction that no method has begun.</summary>
    public ExternalTransaction? External { get; set; }

    /// <summary>What was last given to <c>UseTransaction</c>. It may have ended.</summary>
    public BorrowedTransaction? Borrowed { get; set; }

    /// <summary>The position of the application's <c>SavingChanges</c> interceptor that is running.</summary>
    public int RunningInterceptor { get; set; }

    /// <summary>The position of the interceptor with which the next save starts.</summary>
    public int FirstInterceptor { get; set; }

    /// <summary>How many saves are running their interceptors, one inside the other.</summary>
    public int SaveDepth { get; set; }

    /// <summary>The transaction of the save whose interceptors are running.</summary>
    public ContextTransaction? SavingIn { get; set; }

    /// <summary>The save whose interceptors have run, and whose write comes next.</summary>
    public SaveCall? WaitingSave { get; set; }

    public RefusedChanges? Refused { get; set; }

    /// <summary>The events of saves that were undone, which follow their entities until the next save.</summary>
    public List<WaitingEvents> Watching { get; } = [];

    /// <summary>Whether it can work on another context's connection, having no transaction of its own.</summary>
    public bool IsFree => IsWired && !IsLender && External is null && Connection is { CurrentTransaction: null };

    public static ContextState Of(DbContext context) => States.GetValue(context, static context => new(context));

    /// <summary>
    /// The transaction that its next statement belongs in, or its suspension. It may have ended under the flow.
    /// </summary>
    public ContextTransaction? Find()
    {
        var found = DbContextTransactionManager.Find(_covers);
        if (found is { IsSuspension: false })
        {
            return found;
        }

        // Another context needs no second connection to get out of the transaction.
        var suspension = found?.Owner == this ? found : null;
        return ExternalUnder(suspension) ?? suspension;
    }

    public ExternalTransaction? ExternalUnder(ContextTransaction? suspension) =>
        External is { Hold.HasEnded: false } external && external.Suspension == suspension ? external : null;

    /// <summary>The scope whose own context this is, if it can be found.</summary>
    public IServiceProvider? FindScope(IServiceProvider? ofFlow)
    {
        if (Manager is not null)
        {
            return Manager.Scope;
        }

        var candidate = Options!.Registration.HasScopedOptions ? _optionsProvider : ofFlow;
        try
        {
            return candidate?.GetService(Options.Registration.ContextType) == Context
                ? candidate.GetService<IServiceProvider>()
                : null;
        }
        catch (InvalidOperationException)
        {
            // The scope is gone, is the root, or cannot make a context. So it has not made this one.
            return null;
        }
    }

    /// <summary>Whether this and another context come from one factory, or from the options of one scope.</summary>
    public bool IsSiblingOf(ContextState other)
    {
        if (Options?.Registration is not { } registration || other.Options?.Registration != registration)
        {
            return false;
        }

        return registration.HasScopedOptions ? Options == other.Options : registration.HasFactory;
    }

    public bool HasDatabaseOf(ContextState other)
    {
        string? own = Connection?.ConnectionString;
        string? others = other.Connection?.ConnectionString;
        return own == others || WithoutPassword(own).EquivalentTo(WithoutPassword(others));
    }

    // A driver takes the password out once it has connected.
    private static DbConnectionStringBuilder WithoutPassword(string? connectionString)
    {
        var settings = new DbConnectionStringBuilder { ConnectionString = connectionString };
        settings.Remove("Password");
        settings.Remove("Pwd");
        return settings;
    }

    private bool Covers(TransactionManager? manager, ManagedTransaction? transaction)
    {
        if ((transaction as ContextTransaction)?.Owner == this)
        {
            return true;
        }

        // The context of another scope has a manager of its own, and so its own transactions.
        return manager is DbContextTransactionManager { State: var scopes }
            && (scopes == this || (Manager is null && IsFree && IsSiblingOf(scopes)));
    }
}
