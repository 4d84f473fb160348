using System.Transactions;
using Microsoft.Extensions.Configuration;

namespace Springwood.LibraryAspects.Tests;

/// <summary>A container of one test, with settings and a ledger, which the aspects of the test's flow use.</summary>
internal sealed class App : IDisposable
{
    private readonly IDisposable _used;

    public App(Action<IServiceCollection> add = null, params (string Key, string Value)[] settings)
    {
        Settings = new ConfigurationBuilder()
            .AddInMemoryCollection(settings.Select(each => KeyValuePair.Create(each.Key, each.Value))).Build();
        var services = new ServiceCollection().AddSingleton<IConfiguration>(Settings);
        services.AddTransactionManager<Ledger>(ServiceLifetime.Singleton, _ => Ledger);
        add?.Invoke(services);
        Services = services.BuildServiceProvider();
        _used = Advice.Use(Services);
    }

    public LogCapture Logs { get; } = LogCapture.Start();

    public Ledger Ledger { get; } = new();

    public IConfigurationRoot Settings { get; }

    public ServiceProvider Services { get; }

    [Transactional]
    public static async Task InTransactionAsync(Func<Task> work) => await work();

    public void Reload(string key, string value)
    {
        Settings[key] = value;
        Settings.Reload();
    }

    public void Dispose()
    {
        _used.Dispose();
        Services.Dispose();
        Logs.Dispose();
    }
}

/// <summary>A database of one value, whose transactions read from a snapshot and can lose the answer to their commit.</summary>
internal sealed class Ledger : TransactionManager
{
    private string _committed = "old";

    public int Begun { get; private set; }

    public bool LosesAnswer { get; set; }

    public string Value
    {
        get => Current is Draft draft ? draft.Value : _committed;
        set
        {
            if (Current is Draft draft)
            {
                draft.Value = value;
                draft.HasWritten = true;
            }
            else
            {
                _committed = value;
            }
        }
    }

    protected override ManagedTransaction Begin(System.Data.IsolationLevel isolation)
    {
        Begun++;
        return new Draft(this) { Value = _committed };
    }

    protected override Task<ManagedTransaction> BeginAsync(System.Data.IsolationLevel isolation) =>
        Task.FromResult(Begin(isolation));

    private sealed class Draft(Ledger ledger) : ManagedTransaction
    {
        public string Value { get; set; }

        public bool HasWritten { get; set; }

        protected override void Commit()
        {
            ledger._committed = HasWritten ? Value : ledger._committed;
            if (ledger.LosesAnswer)
            {
                throw new TransactionInDoubtException();
            }
        }

        protected override Task CommitAsync() => Task.Run(Commit);

        protected override void Close() => HasWritten = false;

        protected override Task CloseAsync() => Task.Run(Close);
    }
}
