using System.Transactions;
using Microsoft.EntityFrameworkCore;

namespace Springwood.LibraryAspects.Tests;

public sealed class TransactionTests : IDisposable
{
    private readonly App _app = new(
        services => services.AddTransactionManager<App>(ServiceLifetime.Singleton, _ => new Ledger(), "other"));

    private int _loads;

    public void Dispose() => _app.Dispose();

    [Fact]
    public async Task A_transaction_reads_its_own_write_and_others_get_it_from_the_commit_on()
    {
        string inHook = null;
        Find();

        await App.InTransactionAsync(async () =>
        {
            TransactionHooks.Current.AfterCommit(() => inHook = Find());
            await WriteAsync("new");
            Assert.Equal(("new", "old", 2), (Find(), Outside(Find), _loads));
        });

        Assert.Equal(("new", "new", 3), (inHook, Find(), _loads));
    }

    [Fact]
    public async Task A_rollback_neither_evicts_nor_stores()
    {
        await App.InTransactionAsync(() =>
        {
            _app.Ledger.Value = "uncommitted";
            Find();
            TransactionHooks.Current.SetRollbackOnly();
            return Task.CompletedTask;
        });
        Assert.Equal("old", Find());

        await Assert.ThrowsAsync<IOException>(() => WriteAsync("new", new IOException()));
        Assert.Equal(("old", 2), (Find(), _loads));
    }

    [Fact]
    public async Task A_result_is_stored_at_the_commit_and_a_hit_begins_no_transaction()
    {
        await App.InTransactionAsync(() => Task.FromResult((Find(), Find())));
        Assert.Equal(("old", 2), (Find(), _loads));

        Assert.Equal((3, 4, 4), (InOwn(rollsBack: true), InOwn(rollsBack: false), InOwn(rollsBack: false)));
        Assert.Equal(3, _app.Ledger.Begun);
    }

    [Fact]
    public async Task A_commit_in_doubt_evicts_and_stores_nothing()
    {
        _app.Ledger.LosesAnswer = true;
        await Assert.ThrowsAsync<TransactionInDoubtException>(() => App.InTransactionAsync(() => Task.FromResult(Find())));
        Assert.Equal(("old", 2), (Find(), _loads));

        await Assert.ThrowsAsync<TransactionInDoubtException>(() => WriteAsync("new"));

        Assert.Equal("new", Find());
    }

    [Fact]
    public async Task A_snapshot_from_before_an_eviction_is_not_stored_and_RequiresNew_evicts_at_its_own_commit()
    {
        Find();

        await App.InTransactionAsync(() =>
        {
            WriteApart("new");
            Assert.Equal("old", Find());
            return Task.CompletedTask;
        });

        Assert.Equal("new", Find());
    }

    [Fact]
    public async Task An_eviction_waits_for_each_database_that_its_flow_works_in()
    {
        await App.InTransactionAsync(() =>
        {
            _app.Ledger.Value = "new";
            EvictInOther();
            Assert.Equal(("new", "old"), (Find(), Outside(Find)));
            return Task.CompletedTask;
        });

        Assert.Equal("new", Find());
    }

    [Fact]
    public void A_TransactionScope_is_waited_for()
    {
        using (new TransactionScope())
        {
            Find();
        }

        Assert.Equal(("old", "old", 2), (Find(), Find(), _loads));
        using (var scope = new TransactionScope())
        {
            Evict();
            Find();
            Assert.Equal(3, _loads);
            using (new TransactionScope(TransactionScopeOption.Suppress))
            {
                Assert.Equal(("old", 3), (Find(), _loads));
            }

            scope.Complete();
        }

        Assert.Equal(("old", 4), (Find(), _loads));
    }

    [Fact]
    public async Task EF_Cores_own_transaction_and_a_savepoint_are_followed()
    {
        using var folder = new TempFolder();
        using var app = Kennels.StartApp(folder);
        using var scope = app.Services.CreateScope();
        using var used = Advice.Use(scope.ServiceProvider);
        var kennels = scope.ServiceProvider.GetRequiredService<Kennels>();
        var dogs = new DogService(kennels);
        kennels.Add(new Dog { Name = "Rex" });
        await kennels.SaveChangesAsync();
        await dogs.FindAsync(1);
        await kennels.Dogs.ExecuteUpdateAsync(set => set.SetProperty(dog => dog.Name, "unseen"));

        await App.InTransactionAsync(() => UndoneAsync(() => dogs.RenameAsync(1, "undone")));
        var kept = await dogs.FindAsync(1);
        Assert.Equal((1, "Rex"), (kept.Id, kept.Name));

        using (var transaction = kennels.Database.BeginTransaction())
        {
            await dogs.RenameAsync(1, "Hugo");
            Assert.Equal("Hugo", (await dogs.FindAsync(1)).Name);
            transaction.Commit();
        }

        Assert.Equal("Hugo", (await dogs.FindAsync(1)).Name);
    }

    [Transactional(Propagation.Suppress)]
    private static string Outside(Func<string> read) => read();

    [Transactional(Propagation.Nested)]
    private static async Task UndoneAsync(Func<Task> work)
    {
        await work();
        TransactionHooks.Current.SetRollbackOnly();
    }

    [Cacheable("ledger")]
    private string Find()
    {
        _loads++;
        return _app.Ledger.Value;
    }

    [Transactional, Cacheable("own")]
    private int InOwn(bool rollsBack, [CacheKey] int id = 0)
    {
        if (rollsBack)
        {
            TransactionHooks.Current.SetRollbackOnly();
        }

        return ++_loads;
    }

    [CacheEvict("ledger", All = true), Transactional]
    private Task WriteAsync(string value, Exception failure = null)
    {
        _app.Ledger.Value = value;
        return failure is null ? Task.CompletedTask : Task.FromException(failure);
    }

    [CacheEvict("ledger", All = true), Transactional(Propagation.RequiresNew)]
    private void WriteApart(string value) => _app.Ledger.Value = value;

    [CacheEvict("ledger"), Transactional(Manager = "other")]
    private int EvictInOther() => _loads;

    [CacheEvict("ledger")]
    private int Evict() => _loads;
}
