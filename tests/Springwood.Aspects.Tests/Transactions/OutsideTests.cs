using System.Data.Common;
using System.Transactions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Storage;
using static Springwood.Aspects.Tests.EntityFrameworkTests;

namespace Springwood.Aspects.Tests;

/// <summary>A context that meets transactions, connections and statements of other code.</summary>
public sealed class OutsideTests(Postgres postgres, MariaDb mariaDb) : OnEntityFramework(postgres, mariaDb)
{
    [Theory, MemberData(nameof(Kinds))]
    public async Task A_method_inside_a_scope_is_refused(string kind)
    {
        using var _ = Start(kind);
        using var scope = TransactionScopeTests.NewScope();

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => Under.Required(() => Save("a")));

        Assert.Contains("TransactionScopeOption.Suppress", refusal.Message);
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task A_save_in_a_scope_that_is_not_completed_does_not_commit(string kind)
    {
        using var _ = Start(kind, "factory");

        foreach (var save in (Func<Task>[])[() => Save("a"), () => SaveInNewContext("b")])
        {
            await Assert.ThrowsAnyAsync<Exception>(() => Under.Required(async () =>
            {
                using var scope = TransactionScopeTests.NewScope();
                await save();
            }));
        }

        Assert.Equal("", Database.Names);
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task A_transaction_from_outside_refuses_methods_and_hooks_until_it_ends(string kind)
    {
        using var _ = Start(kind);
        await Context.Database.OpenConnectionAsync();
        await using var transaction = await Context.Database.GetDbConnection().BeginTransactionAsync();
        await UseAsync();

        await Save("a");
        await Under.Suppress(() => Context.Set<Dog>().CountAsync());
        Func<Task>[] refused =
        [
            () => Hook("a"),
            () => Under.Required(() => Add("b")),
            () => Under.New(() => Add("c")),
            () => Under.Suppress(() => Context.Set<Dog>().ExecuteDeleteAsync()),
        ];
        foreach (var work in refused)
        {
            Assert.Contains("UseTransaction", (await Assert.ThrowsAsync<InvalidOperationException>(work)).Message);
        }

        await transaction.CommitAsync();

        Assert.Null(TransactionHooks.Current);
        Assert.Equal("a", Database.Names);

        async Task UseAsync() => await Context.Database.UseTransactionAsync(transaction);
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task A_context_that_is_given_a_methods_transaction_keeps_its_hooks(string kind)
    {
        using var _ = Start(kind, "factory");

        await Under.Required(async () =>
        {
            await using var other = NewContext();
            other.Database.SetDbConnection(Context.Database.GetDbConnection());
            await other.Database.UseTransactionAsync(Context.Database.CurrentTransaction.GetDbTransaction());
            await Task.WhenAll(Hook("a"), Save("a", other));
        });

        Assert.Equal(("a", "+a"), (Database.Names, Assert.Single(Heard)));
    }

    [Fact]
    public async Task A_context_on_another_database_is_not_handed_the_methods_transaction()
    {
        using var _ = Start("SQLite", "factory");
        using var other = new Database(null, "SQLite");
        await using var context = NewContext();
        context.Database.SetConnectionString(other.ConnectionString);

        Assert.Null(Under.Generic(() => context.Database.CurrentTransaction));
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task No_save_commits_after_a_deadlock_that_no_interceptor_hears_of(bool isInQuery)
    {
        using var _ = Start("MariaDB");

        await Assert.ThrowsAsync<TransactionAbortedException>(() => Under.Required(async () =>
        {
            await Assert.ThrowsAnyAsync<SystemException>(() => Deadlock.LoseAsync(Database, isInQuery ? LockAsync : SendAsync));
            await Context.Database.ExecuteSqlRawAsync("INSERT INTO dog VALUES ('after', 1)");
        }));

        Assert.Equal("", Database.Names);

        Task LockAsync(string sql) => sql.Contains("w0")
            ? Context.Set<Dog>().FromSqlRaw("SELECT * FROM dog WHERE Name >= 'w0' FOR UPDATE").ToListAsync()
            : Context.Database.ExecuteSqlRawAsync(sql);

        async Task SendAsync(string sql)
        {
            await using DbCommand command = Context.Database.GetDbConnection().CreateCommand();
            command.Transaction = Context.Database.CurrentTransaction.GetDbTransaction();
            command.CommandText = sql;
            await command.ExecuteNonQueryAsync();
        }
    }

    [Fact]
    public async Task Opening_the_own_connection_of_a_factorys_context_warns_once()
    {
        using var logs = LogCapture.Start();
        using var _ = Start("PostgreSQL", "factory");

        await Under.Required(() => SaveInNewContext("a"));
        logs.Logged(LogLevel.Warning).Never();
        await Under.Required(OpenAsync);
        await Under.Required(OpenAsync);

        logs.Logged(LogLevel.Warning).Once();

        async Task OpenAsync()
        {
            await using var context = NewContext();
            await context.Database.GetDbConnection().OpenAsync();
        }
    }

    [Fact]
    public async Task RequiresNew_in_an_interceptor_shows_the_changes_once_to_the_others()
    {
        var before = new Auditing();
        var after = new Auditing();
        Interceptors = [before, new Calling(() => Under.New(() => Add("apart")), times: 1), after];
        using var _ = Start("PostgreSQL");

        await Under.Failing(() => Save("undone"));

        Assert.Equal("apart", Database.Names);
        Assert.Equal(["undone", "apart"], before.Names);
        Assert.Equal(["undone", "apart"], after.Names);
    }

    [Fact]
    public async Task An_interceptor_that_calls_RequiresNew_at_every_save_is_refused()
    {
        Interceptors = [new Calling(() => Under.New(() => Add("apart")), times: int.MaxValue)];
        using var _ = Start("PostgreSQL");

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => Save("a"));

        Assert.Contains("runs that interceptor again", refusal.Message);
        Assert.Equal("", Database.Names);
    }

    private sealed class Auditing : SaveChangesInterceptor
    {
        public List<string> Names { get; } = [];

        public override ValueTask<InterceptionResult<int>> SavingChangesAsync(
            DbContextEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default)
        {
            var added = eventData.Context.ChangeTracker.Entries<Dog>().Where(entry => entry.State == EntityState.Added);
            Names.AddRange(added.Select(entry => entry.Entity.Name));
            return new(result);
        }
    }

    private sealed class Calling(Func<Task> call, int times) : SaveChangesInterceptor
    {
        public override async ValueTask<InterceptionResult<int>> SavingChangesAsync(
            DbContextEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default)
        {
            if (times-- > 0)
            {
                await call();
            }

            return result;
        }
    }
}
