using System.Data.Common;
using System.Transactions;
using Microsoft.EntityFrameworkCore;
using MySqlConnector;
using static Springwood.Aspects.Tests.EntityFrameworkTests;

namespace Springwood.Aspects.Tests;

/// <summary>The ADO.NET manager on MariaDB, where a deadlock ends a transaction unknown to the driver.</summary>
public sealed class MySqlTests(Postgres postgres, MariaDb mariaDb) : OnAdoNet(postgres, mariaDb)
{
    [Theory, MemberData(nameof(Kinds))]
    public async Task A_context_that_shares_the_lease_commits_and_rolls_back_with_the_method(string kind)
    {
        using var _ = Start(kind);

        await Under.Failing(() => Share("undone"));
        await Under.Required(() => Share("kept"));

        Assert.Equal("kept kept-after kept-before", Database.Names);
        Assert.Equal(["-undone-before", "+kept-before"], Heard);

        async Task Share(string name)
        {
            await AddWithHooks($"{name}-before");
            await using var lease = await Manager.OpenAsync();
            var options = new DbContextOptionsBuilder<Kennels>();
            Database.Configure(options);
            await using var context = new Kennels(options.Options);
            context.Database.SetDbConnection(lease.Connection);
            await context.Database.UseTransactionAsync(lease.Transaction);
            context.Add(new Dog { Name = name });
            await context.SaveChangesAsync();
            await Add($"{name}-after");
        }
    }

    [Fact]
    public async Task The_first_statement_after_a_deadlock_is_refused_even_on_a_command_that_was_kept()
    {
        using var _ = Start("MariaDB");

        await Assert.ThrowsAsync<TransactionAbortedException>(() => Under.Required(async () =>
        {
            await using var lease = await Manager.OpenAsync();
            await using var kept = lease.CreateCommand("INSERT INTO dog VALUES ('first', 1)");
            await Assert.ThrowsAnyAsync<DbException>(() => Deadlock.LoseAsync(Database, Run));
            await Assert.ThrowsAnyAsync<DbException>(kept.ExecuteNonQueryAsync);
        }));

        Assert.Equal("", Database.Names);
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task Without_XA_a_method_commits_and_its_lease_refuses_work_after_a_deadlock(bool isVictim)
    {
        using var _ = Start("MariaDB");
        using var logs = LogCapture.Start();
        var settings = new MySqlConnectionStringBuilder(Database.ConnectionString);
        using var proxy = new NoXaProxy((int)settings.Port);
        settings.Port = (uint)proxy.Port;
        var services = new ServiceCollection().AddTransactions(_ => new MySqlConnection(settings.ConnectionString));
        await using var provider = services.BuildServiceProvider();
        using var use = Advice.Use(provider);

        var failure = await Record.ExceptionAsync(() => Under.Required(async () =>
        {
            await using var lease = await provider.GetRequiredService<DbTransactionManager>().OpenAsync();
            Func<string, Task> run = sql => lease.CreateCommand(sql).ExecuteNonQueryAsync();
            await run("INSERT INTO dog VALUES ('before', 1)");

            // Another connection's deadlock must not be taken for this one's.
            await Assert.ThrowsAnyAsync<DbException>(() => isVictim
                ? Deadlock.LoseAsync(Database, run)
                : Task.Run(() => Database.Query("SIGNAL SQLSTATE '40001'")));
            await run("INSERT INTO dog VALUES ('after', 1)");
        }));

        Assert.Equal(isVictim ? typeof(TransactionAbortedException) : null, failure?.GetType());
        Assert.Equal(isVictim ? "" : "after before", Database.Names);
        logs.Logged(LogLevel.Warning).Once();
    }

    [Fact]
    public async Task The_isolation_and_temporary_tables_work()
    {
        using var _ = Start("MariaDB");

        await Under.Serializable(async () =>
        {
            await Run("CREATE TEMPORARY TABLE draft (name VARCHAR(50)); INSERT INTO draft VALUES ('a')");
            await Run("INSERT INTO dog SELECT name, 1 FROM draft");
            await Run("""
                INSERT INTO dog SELECT trx_isolation_level, 1 FROM information_schema.innodb_trx
                WHERE trx_mysql_thread_id = CONNECTION_ID()
                """);
        });

        Assert.Equal("a SERIALIZABLE", Database.Names);
    }

    [Fact]
    public async Task A_statement_that_would_commit_by_itself_is_refused_and_nothing_commits()
    {
        using var _ = Start("MariaDB");

        var failure = await Assert.ThrowsAsync<TransactionAbortedException>(() => Under.Required(async () =>
        {
            await Add("a");
            await Run("CREATE TABLE cat (name INTEGER)");
        }));

        Assert.Contains("CREATE TABLE", failure.Message);
        Assert.Equal("", Database.Names);
    }

    [Fact]
    public async Task A_reader_that_is_left_open_leaves_no_lock_in_the_pool()
    {
        using var _ = Start("MariaDB");
        string pooled = Database.ConnectionString.Replace("Pooling=false", "Pooling=true");
        var services = new ServiceCollection().AddTransactions(_ => new MySqlConnection(pooled));
        await using var provider = services.BuildServiceProvider();
        using var use = Advice.Use(provider);

        await Under.Failing(async () =>
        {
            var lease = await provider.GetRequiredService<DbTransactionManager>().OpenAsync();
            await lease.CreateCommand("INSERT INTO dog VALUES ('a', 1)").ExecuteNonQueryAsync();
            await lease.CreateCommand("SELECT * FROM dog").ExecuteReaderAsync();
        });
        Database.Query("SET innodb_lock_wait_timeout = 5; INSERT INTO dog VALUES ('a', 2)");

        Assert.Equal("2", Database.Query("SELECT Age FROM dog"));
    }
}
