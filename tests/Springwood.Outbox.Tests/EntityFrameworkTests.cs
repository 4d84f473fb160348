using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace Springwood.Outbox.Tests;

public sealed class SqliteEntityFrameworkTests() : EntityFrameworkTests(OutboxDatabase.Sqlite)
{
    [Fact]
    public async Task One_connection_for_all_contexts_is_refused()
    {
        using var shared = new SqliteConnection("Data Source=:memory:");
        shared.Open();

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => Service.StartAsync(
            services => services.AddDbContext<Shop>(options => options.UseSqlite(shared)).AddTransactions<Shop>(), []));

        Assert.Contains("temporary file", refusal.Message);
    }
}

public sealed class PostgresEntityFrameworkTests() : EntityFrameworkTests(OutboxDatabase.PostgreSql);

public sealed class MariaDbEntityFrameworkTests() : EntityFrameworkTests(OutboxDatabase.MariaDb);

public abstract class EntityFrameworkTests(OutboxDatabase kind) : IDisposable
{
    private readonly Database _database = new(kind, isEmpty: true);

    public void Dispose()
    {
        _database.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [InlineData("attribute")]
    [InlineData("own transaction")]
    [InlineData("plain save")]
    public async Task An_event_is_stored_with_the_rows_or_not_at_all(string way)
    {
        await using var service = await StartAsync();
        await InScopeAsync(service, scope => scope.GetRequiredService<Shop>().Database.EnsureCreatedAsync());

        await InScopeAsync(service, scope => scope.GetRequiredService<Till>().SellAsync(way, "one"));
        await Assert.ThrowsAsync<DbUpdateException>(
            () => InScopeAsync(service, scope => scope.GetRequiredService<Till>().SellAsync(way, "two", "one")));

        _database.AwaitEmpty();
        Assert.Equal(["one"], service.Seen);
        Assert.Equal(["booked one", "one"], _database.Effects);
    }

    [Fact]
    public async Task A_migration_makes_the_tables()
    {
        await using var service = await StartAsync("Springwood:Outbox:CreateTables=false");
        await InScopeAsync(service, scope => scope.GetRequiredService<Shop>().Database.MigrateAsync());

        await InScopeAsync(service, scope => scope.GetRequiredService<Till>().SellAsync("attribute", "one"));

        Assert.Equal(["one"], service.Await(1));
    }

    private static async Task InScopeAsync(Service service, Func<IServiceProvider, Task> work)
    {
        await using var scope = service.Host.Services.CreateAsyncScope();
        await work(scope.ServiceProvider);
    }

    private Task<Service> StartAsync(params string[] settings) => Service.StartAsync(
        services => services.AddDbContext<Shop>(Configure).AddTransactions<Shop>(), [typeof(Till)], settings);

    private void Configure(IServiceProvider scope, DbContextOptionsBuilder options)
    {
        options.AddInterceptors(new Publishing(scope.GetRequiredService<IEventBus>()))
            .ConfigureWarnings(warnings => warnings.Ignore(RelationalEventId.PendingModelChangesWarning));
        if (kind == OutboxDatabase.Sqlite)
        {
            options.UseSqlite(_database.Text);
        }
        else if (kind == OutboxDatabase.MariaDb)
        {
            options.UseMySql(_database.Text, new MariaDbServerVersion("10.11"));
        }
        else
        {
            options.UseNpgsql(_database.Text);
        }
    }

    public sealed class Effect
    {
        public string Name { get; init; }
    }

    public sealed class Shop(DbContextOptions<Shop> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            var effect = modelBuilder.Entity<Effect>().ToTable("effect");
            effect.HasKey(each => each.Name);
            effect.Property(each => each.Name).HasColumnName("name");
        }
    }

    [DbContext(typeof(Shop)), Migration("1_Outbox")]
    public sealed class FirstMigration : Migration
    {
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.Sql("CREATE TABLE effect (name varchar(100) PRIMARY KEY)");
            if (!migrationBuilder.IsNpgsql())
            {
                var database = migrationBuilder.IsSqlite() ? OutboxDatabase.Sqlite : OutboxDatabase.MariaDb;
                migrationBuilder.Sql(OutboxSchema.CreateScript(database, version: 1));
                return;
            }

            // <snippet outbox-migration>
            migrationBuilder.Sql(OutboxSchema.CreateScript(OutboxDatabase.PostgreSql, version: 1));
            // </snippet>
        }
    }

    public sealed class Till(Shop shop, Service service)
    {
        public async Task SellAsync(string way, params string[] names)
        {
            shop.AddRange(names.Select(name => new Effect { Name = name }));
            if (way == "attribute")
            {
                await SaveAtCommitAsync();
                return;
            }

            await using var own = way == "own transaction" ? await shop.Database.BeginTransactionAsync() : null;
            await shop.SaveChangesAsync();
            await (own?.CommitAsync() ?? Task.CompletedTask);
        }

        [Transactional]
        private Task SaveAtCommitAsync() => Task.CompletedTask;

        [Subscribe(Durable = true), Transactional]
        private Task On(Paid paid)
        {
            shop.Add(new Effect { Name = "booked " + paid.Name });
            return service.NoteAsync(paid.Name);
        }
    }

    private sealed class Publishing(IEventBus events) : SaveChangesInterceptor
    {
        public override async ValueTask<InterceptionResult<int>> SavingChangesAsync(
            DbContextEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default)
        {
            foreach (var entry in eventData.Context.ChangeTracker.Entries<Effect>())
            {
                if (entry.State == EntityState.Added && !entry.Entity.Name.StartsWith("booked", StringComparison.Ordinal))
                {
                    await events.PublishAsync(new Paid(entry.Entity.Name), cancellationToken);
                }
            }

            return result;
        }
    }
}
