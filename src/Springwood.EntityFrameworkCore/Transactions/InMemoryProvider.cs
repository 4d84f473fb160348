namespace Springwood.EntityFrameworkCore;

/// <summary>EF Core's in-memory provider, which tests use. It has no transactions, and pretends to only when told.</summary>
internal static class InMemoryProvider
{
    private const string Name = "Microsoft.EntityFrameworkCore.InMemory";
    private const string Warning = "TransactionIgnoredWarning";
    private const string Sqlite = "use SQLite, with UseSqlite(connection) on an open connection to \"Data Source=:memory:\".";

    public static bool Serves(DbContext context) => context.Database.ProviderName == Name;

    public static bool HasRefused(DbContext context, InvalidOperationException failure) =>
        Serves(context) && failure.Message.Contains(Warning, StringComparison.Ordinal);

    public static InvalidOperationException NoTransactions(DbContext context, Exception refusal) => new(
        $"A [Transactional] method needs a transaction of {context.GetType().Name}, but EF Core's in-memory provider has none. "
        + $"To run without, add .ConfigureWarnings(w => w.Ignore(InMemoryEventId.{Warning})) after UseInMemoryDatabase(); what a "
        + $"failed method has saved then stays. To test a rollback, {Sqlite}",
        refusal);

    public static InvalidOperationException NoSavepoints(DbContext context) => new(
        $"Propagation.Nested needs a savepoint of {context.GetType().Name}, but EF Core's in-memory provider has none. For this "
        + $"test, {Sqlite}");
}
