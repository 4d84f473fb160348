using System.Data;

namespace Springwood.Aspects.Tests;

public sealed class OwnManagerTests
{
    [Fact]
    public async Task A_manager_of_ones_own_commits_and_rolls_back()
    {
        var journal = new Journal();
        var manager = new JournalManager(journal);
        using var services = new ServiceCollection()
            .AddTransactionManager<Journal>(ServiceLifetime.Singleton, _ => manager).BuildServiceProvider();
        using var advice = Advice.Use(services);

        Under.Sync(() => manager.Write("kept"));
        await Assert.ThrowsAsync<IOException>(() => Under.Required(() =>
        {
            manager.Write("lost");
            throw new IOException();
        }));

        Assert.Equal(["kept"], journal.Lines);
    }

    [Fact]
    public void It_cannot_take_the_name_of_another_resources_manager()
    {
        var services = new ServiceCollection().AddTransactions(_ => new Microsoft.Data.Sqlite.SqliteConnection());

        var failure = Assert.Throws<InvalidOperationException>(
            () => services.AddTransactionManager<Journal>(ServiceLifetime.Singleton, _ => new JournalManager(new())));

        Assert.StartsWith("The transactions of DbConnection and of Journal would both have no name", failure.Message);
    }

    [Fact]
    public void It_cannot_be_transient_since_no_method_could_join_a_transaction()
    {
        var services = new ServiceCollection();

        var failure = Assert.Throws<ArgumentException>(
            () => services.AddTransactionManager<Journal>(ServiceLifetime.Transient, _ => new JournalManager(new())));

        Assert.Contains("singleton or scoped", failure.Message);
    }
}

public sealed class Journal
{
    public List<string> Lines { get; } = [];
}

// <snippet transactions-manager>
public sealed class JournalManager(Journal journal) : TransactionManager
{
    public void Write(string line) => ((Current as Draft)?.Lines ?? journal.Lines).Add(line);

    protected override ManagedTransaction Begin(IsolationLevel isolation) => new Draft(journal);

    protected override Task<ManagedTransaction> BeginAsync(IsolationLevel isolation) => Task.FromResult(Begin(isolation));

    private sealed class Draft(Journal journal) : ManagedTransaction
    {
        public List<string> Lines { get; } = [];

        protected override void Commit() => journal.Lines.AddRange(Lines);

        protected override Task CommitAsync() => Task.Run(Commit);

        protected override void Close() => Lines.Clear();

        protected override Task CloseAsync() => Task.Run(Close);
    }
}
// </snippet>
