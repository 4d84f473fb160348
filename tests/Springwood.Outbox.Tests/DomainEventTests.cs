using System.Transactions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Springwood.Outbox.Tests;

public sealed class SqliteDomainEventTests() : DomainEventTests(OutboxDatabase.Sqlite);

public sealed class PostgresDomainEventTests() : DomainEventTests(OutboxDatabase.PostgreSql);

/// <summary>Events wait on their entities, and an interceptor takes them off at each save.</summary>
public abstract class DomainEventTests(OutboxDatabase kind) : IAsyncLifetime
{
    private readonly Database _database = new(kind, isEmpty: true);
    private Service _service;
    private AsyncServiceScope _scope;
    private Bank _bank;
    private Account _account;

    private Work Work => _scope.ServiceProvider.GetRequiredService<Work>();

    public async ValueTask InitializeAsync()
    {
        _service = await Service.StartAsync(
            services => services.AddDbContext<Bank>(Configure).AddTransactions<Bank>().AddScoped<Work>(), [typeof(Teller)]);
        _scope = _service.Host.Services.CreateAsyncScope();
        _bank = _scope.ServiceProvider.GetRequiredService<Bank>();
        await _bank.Database.EnsureCreatedAsync();
        _account = _bank.Add(new Account { Id = 1 }).Entity;
        await _bank.SaveChangesAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _scope.DisposeAsync();
        await _service.DisposeAsync();
        _database.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [InlineData("plain", "pay")]
    [InlineData("plain", "update")]
    [InlineData("own transaction", "pay")]
    [InlineData("own transaction", "update")]
    [InlineData("attribute", "pay")]
    [InlineData("attribute", "update")]
    public async Task A_save_that_is_repeated_after_a_conflict_has_each_effect_once(string way, string what)
    {
        await ChangeBehindTheContextAsync();

        await RunAsync(way, async () =>
        {
            _account.Pay(what);
            await Assert.ThrowsAsync<DbUpdateConcurrencyException>(() => _bank.SaveChangesAsync());
            _bank.Entry(_account).Property(account => account.Balance).OriginalValue = 50;
            await _bank.SaveChangesAsync();
        });

        await AssertEffectsAsync(what);
    }

    [Fact]
    public async Task An_entity_that_is_reloaded_after_a_conflict_loses_the_event_with_the_change()
    {
        await ChangeBehindTheContextAsync();
        _account.Pay("first");
        await Assert.ThrowsAsync<DbUpdateConcurrencyException>(() => _bank.SaveChangesAsync());

        await _bank.Entry(_account).ReloadAsync();
        _account.Pay("second");
        await _bank.SaveChangesAsync();

        await AssertEffectsAsync("second");
    }

    [Fact]
    public async Task A_save_that_fails_of_a_handlers_invalid_change_leaves_no_transaction_open()
    {
        _account.Pay("rekey");
        await Assert.ThrowsAsync<InvalidOperationException>(() => _bank.SaveChangesAsync());

        _bank.ChangeTracker.Clear();
        _bank.Add(new Account { Id = 2 }).Entity.Pay("later");
        await _bank.SaveChangesAsync();

        await AssertEffectsAsync("later");
    }

    [Fact]
    public async Task A_rollback_takes_off_the_event_of_the_change_that_it_undoes_and_puts_back_an_earlier_one()
    {
        _account.Pay("before");

        await Assert.ThrowsAsync<IOException>(() => Work.InTransactionAsync(async () =>
        {
            await _bank.SaveChangesAsync();
            _account.Pay("undone");
            throw new IOException();
        }));
        await _bank.SaveChangesAsync();

        await AssertEffectsAsync("before");
    }

    [Theory]
    [InlineData("own transaction")]
    [InlineData("attribute")]
    public async Task An_entity_that_is_added_again_after_a_rollback_has_its_event(string way)
    {
        var opened = new Account { Id = 2 };
        opened.Pay("opened");

        await Assert.ThrowsAsync<IOException>(() => RunAsync(way, async () =>
        {
            _bank.Add(opened);
            await _bank.SaveChangesAsync();
            throw new IOException();
        }));
        await RunAsync(way, () =>
        {
            _bank.Add(opened);
            return _bank.SaveChangesAsync();
        });

        await AssertEffectsAsync("opened");
    }

    [Fact]
    public async Task A_save_that_does_not_accept_its_changes_can_be_repeated_after_a_rollback()
    {
        _account.Pay("once");
        await using (await _bank.Database.BeginTransactionAsync())
        {
            await _bank.SaveChangesAsync(acceptAllChangesOnSuccess: false);
        }

        await RunAsync("own transaction", () => _bank.SaveChangesAsync());

        await AssertEffectsAsync("once");
    }

    [Theory]
    [InlineData("own transaction")]
    [InlineData("attribute")]
    public async Task What_the_handlers_of_a_save_that_was_given_up_have_written_does_not_commit(string way)
    {
        await ChangeBehindTheContextAsync();

        var refusal = await Assert.ThrowsAsync<TransactionAbortedException>(() => RunAsync(way, async () =>
        {
            _account.Pay("update");
            await Assert.ThrowsAsync<DbUpdateConcurrencyException>(() => _bank.SaveChangesAsync());
            _bank.ChangeTracker.Clear();
        }));

        Assert.Contains("Propagation.Nested", refusal.Message);
        _bank.Add(new Account { Id = 2 }).Entity.Pay("later");
        await _bank.SaveChangesAsync();
        await AssertEffectsAsync("later");
    }

    [Fact]
    public async Task Such_a_save_can_be_given_up_in_a_nested_method()
    {
        await ChangeBehindTheContextAsync();

        await Work.InTransactionAsync(async () =>
        {
            await Assert.ThrowsAsync<DbUpdateConcurrencyException>(() => Work.InSavepointAsync(() =>
            {
                _account.Pay("update");
                return _bank.SaveChangesAsync();
            }));
            _bank.Add(new Account { Id = 2 }).Entity.Pay("other");
        });

        await AssertEffectsAsync("other");
    }

    private Task<int> ChangeBehindTheContextAsync() =>
        _bank.Set<Account>().ExecuteUpdateAsync(set => set.SetProperty(a => a.Balance, 50));

    private async Task AssertEffectsAsync(params string[] expected)
    {
        Assert.Equal(expected, await _bank.Set<Line>().Select(line => line.Text).ToArrayAsync());
        Assert.Equal(expected.Count(what => what == "update"), await _bank.Set<Account>().SumAsync(account => account.Updates));
        _database.AwaitEmpty();
        Assert.Equal(expected, _service.Seen);
    }

    private async Task RunAsync(string way, Func<Task> work)
    {
        await using var own = way == "own transaction" ? await _bank.Database.BeginTransactionAsync() : null;
        await (way == "attribute" ? Work.InTransactionAsync(work) : work());
        await (own?.CommitAsync() ?? Task.CompletedTask);
    }

    private void Configure(IServiceProvider scope, DbContextOptionsBuilder options)
    {
        options.AddInterceptors(new Dispatching(scope.GetRequiredService<IEventBus>()));
        if (kind == OutboxDatabase.Sqlite)
        {
            options.UseSqlite(_database.Text);
            return;
        }

        options.UseNpgsql(_database.Text);
    }

    public sealed class Account
    {
        private List<object> _events;

        public int Id { get; set; }

        public int Balance { get; private set; }

        public int Updates { get; private set; }

        public void Pay(string what)
        {
            Balance++;
            (_events ??= []).Add(new Paid(what));
        }

        public List<object> TakeEvents() => Interlocked.Exchange(ref _events, null) ?? [];
    }

    public sealed class Line
    {
        public int Id { get; init; }

        public string Text { get; init; }
    }

    public sealed class Bank(DbContextOptions<Bank> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<Line>();
            modelBuilder.Entity<Account>().Property(account => account.Balance).IsConcurrencyToken();
        }
    }

    public sealed class Teller(Bank bank, Service service)
    {
        [Subscribe]
        private async Task BookAsync(Paid paid)
        {
            bank.Add(new Line { Text = paid.Name });
            if (paid.Name == "rekey")
            {
                bank.Set<Account>().Local.Single().Id++;
            }

            if (paid.Name == "update")
            {
                await bank.Set<Account>().ExecuteUpdateAsync(set => set.SetProperty(a => a.Updates, a => a.Updates + 1));
            }
        }

        [Subscribe(Durable = true)]
        private Task MailAsync(Paid paid) => service.NoteAsync(paid.Name);
    }

    private sealed class Dispatching(IEventBus events) : SaveChangesInterceptor
    {
        public override async ValueTask<InterceptionResult<int>> SavingChangesAsync(
            DbContextEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default)
        {
            var accounts = eventData.Context.ChangeTracker.Entries<Account>();
            foreach (var each in accounts.SelectMany(entry => entry.Entity.TakeEvents()).ToList())
            {
                await events.DispatchAsync(each, cancellationToken);
            }

            return result;
        }
    }
}
