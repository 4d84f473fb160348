using Microsoft.Data.Sqlite;

namespace Springwood.Aspects.Tests;

/// <summary>What is registered once for all methods. Its examples are those of the manual.</summary>
public sealed class ChoiceTests(Postgres postgres)
{
    [Fact]
    public async Task A_tenants_manager_is_chosen_from_the_context_for_methods_and_for_their_connections()
    {
        using var north = new Database(postgres, "SQLite");
        using var south = new Database(postgres, "SQLite");
        var services = new ServiceCollection();

        // <snippet transactions-tenant>
        services.AddTransactions(_ => new SqliteConnection(north.ConnectionString), "north");
        services.AddTransactions(_ => new SqliteConnection(south.ConnectionString), "south");
        services.AddTransactionManagerSelector(_ => Mdc.Get("tenant") as string);
        // </snippet>
        await using var provider = services.BuildServiceProvider();
        using var used = Advice.Use(provider);

        using (Mdc.Push("tenant", "north"))
        {
            await Under.Required(() => Add("a"));
            await Under.Failing(() => Add("undone"));
        }

        using (Mdc.Push("tenant", "south"))
        {
            await Add("b");
        }

        await Assert.ThrowsAsync<InvalidOperationException>(() => Add("nobody's"));
        await Assert.ThrowsAsync<InvalidOperationException>(() => Under.Required(() => Task.CompletedTask));
        Assert.Equal(("a", "b"), (north.Names, south.Names));

        async Task Add(string name)
        {
            await using var lease = await provider.GetRequiredService<DbTransactionManager>().OpenAsync();
            await lease.CreateCommand($"INSERT INTO dog VALUES ('{name}', 1)").ExecuteNonQueryAsync();
        }
    }

    [Fact]
    public async Task A_hook_runs_before_each_begin_and_can_stop_the_method()
    {
        using var database = new Database(postgres, "SQLite");
        var services = new ServiceCollection().AddTransactions(_ => database.Connect());
        bool isInMaintenance = false;
        List<string> begun = [];

        // <snippet transactions-before>
        services.AddBeforeTransaction(start =>
        {
            if (isInMaintenance && !start.IsReadOnly)
            {
                throw new InvalidOperationException($"{start.Method} cannot write during maintenance.");
            }
        });
        // </snippet>
        services.AddBeforeTransaction(start => begun.Add($"{start.Method.Name}{TransactionHooks.Current}"));
        await using var provider = services.BuildServiceProvider();
        using var used = Advice.Use(provider);

        Under.Sync(() => Under.Sync(() => isInMaintenance = true));
        await Under.ReadOnly(() => Task.CompletedTask);
        await Assert.ThrowsAsync<InvalidOperationException>(() => Under.Required(() => throw new IOException()));

        Assert.Equal(["Sync", "ReadOnly"], begun);
    }

    [Fact]
    public async Task The_manuals_hooks_follow_the_outcome()
    {
        using var database = new Database(postgres, "SQLite");
        await using var provider = new ServiceCollection().AddTransactions(_ => database.Connect()).BuildServiceProvider();
        using var used = Advice.Use(provider);
        List<string> done = [];

        await Under.Required(AddHooks);
        await Under.Failing(AddHooks);

        Assert.Equal(["checked", "mailed", "deleted"], done);

        Task AddHooks()
        {
            // <snippet transactions-hooks>
            var hooks = TransactionHooks.Current!;
            hooks.BeforeCommit(CheckCapacity);
            hooks.AfterCommit(SendWelcomeMailAsync);
            hooks.AfterRollback(DeleteUploadedPhoto);
            // </snippet>
            return Task.CompletedTask;
        }

        void CheckCapacity() => done.Add("checked");
        Task SendWelcomeMailAsync() => Task.Run(() => done.Add("mailed"));
        void DeleteUploadedPhoto() => done.Add("deleted");
    }

    [Fact]
    public async Task The_manuals_failure_value_rolls_back()
    {
        using var database = new Database(postgres, "SQLite");
        var services = new ServiceCollection().AddTransactions(_ => database.Connect());

        // <snippet transactions-rule>
        services.AddRollbackRule<Result>(result => !result.IsSuccess);
        // </snippet>
        await using var provider = services.BuildServiceProvider();
        using var used = Advice.Use(provider);

        var result = Under.Generic(() =>
        {
            provider.GetRequiredService<DbTransactionManager>().Open().CreateCommand("INSERT INTO dog VALUES ('a', 1)")
                .ExecuteNonQuery();
            return new Result(IsSuccess: false);
        });

        Assert.Equal((false, ""), (result.IsSuccess, database.Names));
    }

    private sealed record Result(bool IsSuccess);
}
