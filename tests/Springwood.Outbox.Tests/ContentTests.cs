using System.Diagnostics.Metrics;
using System.Security.Cryptography;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Springwood.Outbox.Tests;

public sealed class ContentTests : IDisposable
{
    private const string OnlyStores = "Springwood:Outbox:Delivers=false";
    private const string Keys = "Springwood:Outbox:EncryptionKeys=";

    [Secret]
    private static readonly MdcKey<string> Session = new("outboxSession");

    private readonly Database _database = new(OutboxDatabase.Sqlite);

    private string Everything => string.Concat(_database.Rows("SELECT * FROM springwood_outbox"));

    public void Dispose() => _database.Dispose();

    [Fact]
    public async Task A_secret_of_the_context_is_neither_stored_nor_given_as_its_mask()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)], "Springwood:Outbox:MaxAttempts=1");
        using var rule = Redaction.Mask("outboxWord");
        service.OnEvent = (_, _) => throw new IOException($"[{Mdc.Get(Session)}{Mdc.Get("outboxWord")}] outboxWord=zq7x");

        using (Mdc.Push(Session, "zq7x"))
        using (Mdc.Push("outboxWord", "zq7x"))
        using (Mdc.Push("card", new Charged("Ann", "zq7x")))
        {
            await service.Bus.PublishAsync(new Paid("one"));
        }

        Assert.Contains("[]", service.AwaitParked(1)[0].Cause);
        Assert.DoesNotContain("zq7x", Everything);
    }

    [Fact]
    public async Task An_event_with_a_secret_needs_a_key_and_is_read_after_that_key_has_a_successor()
    {
        string old = NewKey();
        await using (var without = await Service.StartAsync(_database, [typeof(Cashier)]))
        {
            var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
                () => without.Bus.PublishAsync(new Charged("Ann", "zq7x")));
            Assert.Contains("EncryptionKeys", refusal.Message);
        }

        await using (var first = await Service.StartAsync(_database, [typeof(Cashier)], OnlyStores, Keys + old))
        {
            await first.Bus.PublishAsync(new Charged("Ann", "zq7x"));
            Assert.DoesNotContain("zq7x", Everything);
        }

        await using (var wrong = await Service.StartAsync(_database, [typeof(Cashier)], Keys + NewKey()))
        {
            Assert.Contains("EncryptionKeys", wrong.AwaitParked(1)[0].Cause);
        }

        await using var next = await Service.StartAsync(_database, [typeof(Cashier)], $"{Keys}{NewKey()},{old}");
        await next.Outbox.RetryAsync(next.AwaitParked(1)[0].Id);
        Assert.Equal(["zq7x"], next.Await(1));

        static string NewKey() => Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
    }

    [Fact]
    public async Task The_cause_of_an_encrypted_events_failure_does_not_quote_it()
    {
        await using var service = await Service.StartAsync(
            _database, [typeof(Cashier)], Keys + Convert.ToBase64String(new byte[32]), "Springwood:Outbox:MaxAttempts=1");
        service.FailOn(_ => true);

        await service.Bus.PublishAsync(new Charged("Ann", "zq7x"));

        Assert.Equal("System.IO.IOException", service.AwaitParked(1)[0].Cause);
    }

    [Fact]
    public async Task An_event_over_the_limit_is_refused_and_one_under_it_arrives_whole()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)]);

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
            () => service.Bus.PublishAsync(new Paid(new string('x', 1024 * 1024))));
        await service.Bus.PublishAsync(new Paid(new string('x', 1_000_000)));

        Assert.Contains("at most 1048576", refusal.Message);
        Assert.Equal(1_000_000, service.Await(1)[0].Length);
    }

    [Fact]
    public async Task An_event_that_would_read_back_changed_is_one_warning()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Cashier)], OnlyStores);

        await service.Bus.PublishAsync(new Stamped());
        await service.Bus.PublishAsync(new Stamped());

        Assert.Contains("Stamped does not read back", service.Logs.Logged(LogLevel.Warning).Once().Message);
    }

    [Fact]
    public async Task Properties_with_a_private_setter_or_none_arrive()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Clerk)]);
        var sold = new Sold { Price = Price.Of(250) };

        await service.Bus.PublishAsync(sold);

        Assert.Equal([$"{sold.Id} 250"], service.Await(1));
    }

    [Fact]
    public async Task A_member_that_would_lose_its_class_is_refused()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Clerk)]);

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
            () => service.Bus.PublishAsync(new Sold { Price = new Discounted() }));

        Assert.Contains("[JsonDerivedType]", refusal.Message);
    }

    [Fact]
    public async Task An_empty_key_stops_the_start()
    {
        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
            () => Service.StartAsync(_database, [], "Springwood:Outbox:EncryptionKeys:0="));

        Assert.Contains("EncryptionKeys:0 is empty", refusal.Message);
    }

    [Fact]
    public async Task A_cancelled_publish_stores_nothing()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)], OnlyStores);

        await service.Get<Work>().InTransactionAsync(() => Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => service.Bus.PublishAsync(new Paid("one"), new CancellationToken(canceled: true))));

        Assert.Equal(0, _database.Stored);
    }

    [Fact]
    public async Task An_event_is_stored_in_the_database_of_its_transaction_or_refused()
    {
        using var other = new Database(OutboxDatabase.Sqlite);
        IServiceCollection Both(IServiceCollection services) =>
            services.AddTransactions(_ => _database.Connect()).AddTransactions(_ => other.Connect(), "other");
        await using (var lacking = await Service.StartAsync(services => Both(services), [typeof(Mailer)]))
        {
            var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
                () => lacking.Get<Work>().InOtherAsync(() => lacking.Bus.PublishAsync(new Paid("one"))));
            Assert.Contains("options.Manager = \"other\"", refusal.Message);
        }

        await using var service = await Service.StartAsync(
            services => Both(services).AddOutbox(options => options.Manager = "other"), [typeof(Mailer)], OnlyStores);
        await service.Get<Work>().InOtherAsync(() => service.Bus.PublishAsync(new Paid("one")));

        Assert.Equal((0, 1), (_database.Stored, other.Stored));
        Assert.Equal(1, (await service.Host.Services.GetRequiredKeyedService<EventOutbox>("other").GetStatusAsync()).Backlog);
    }

    [Theory]
    [InlineData("Springwood:Outbox:MaxAtempts=3", "Did you mean \"MaxAttempts\"")]
    [InlineData("Springwood:Outbox:Workers=0", "Workers must be between")]
    [InlineData("Springwood:Outbox:RetryDelay=soon", "RetryDelay")]
    [InlineData("Springwood:Outbox:EncryptionKeys:0=short", "32 bytes in Base64")]
    public async Task A_bad_setting_fails_the_start(string setting, string message) => Assert.Contains(
        message,
        (await Assert.ThrowsAnyAsync<Exception>(() => Service.StartAsync(_database, [typeof(Mailer)], setting))).Message);

    [Fact]
    public async Task An_outbox_with_no_database_fails_the_start() => Assert.Contains(
        "AddTransactions",
        (await Assert.ThrowsAsync<InvalidOperationException>(() => Service.StartAsync(_ => { }, [typeof(Mailer)]))).Message);

    [Fact]
    public async Task A_database_that_is_down_at_the_start_is_one_warning()
    {
        bool isDown = true;
        await using var service = await Service.StartAsync(
            services => services.AddTransactions(_ => isDown ? throw new SqliteException("Down", 14) : _database.Connect()),
            [typeof(Mailer)]);
        await Task.Delay(300);

        isDown = false;
        await service.Bus.PublishAsync(new Paid("one"));

        Assert.Equal(["one"], service.Await(1));
        service.Logs.Logged(LogLevel.Warning).From("Springwood.Outbox").Once();
    }

    [Fact]
    public async Task Backlog_and_age_are_metrics_and_a_health_check()
    {
        await using var service = await Service.StartAsync(
            services => services.AddTransactions(_ => _database.Connect()).AddTransactions(_ => _database.Connect(), "gauged")
                .AddOutbox(options => options.Manager = "gauged").AddHealthChecks().AddSpringwoodOutbox(),
            [typeof(Mailer)],
            OnlyStores);
        await service.Bus.PublishAsync(new Paid("one"));
        Assert.Equal(HealthStatus.Healthy, (await service.Get<HealthCheckService>().CheckHealthAsync()).Status);

        _database.Run("UPDATE springwood_outbox SET stored_at = stored_at - 600000");
        Dictionary<string, double> gauges = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == "Springwood.Outbox")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) =>
            gauges[$"{tags[0].Value} {instrument.Name}"] = value);
        listener.Start();
        Eventually.True(
            () =>
            {
                listener.RecordObservableInstruments();
                return gauges.ContainsKey("gauged springwood.outbox.backlog");
            },
            "the gauges");

        Assert.Equal((1, 0), (gauges["gauged springwood.outbox.backlog"], gauges["gauged springwood.outbox.parked"]));
        Assert.InRange(gauges["gauged springwood.outbox.age"], 600, 700);
        Assert.Equal(HealthStatus.Degraded, (await service.Get<HealthCheckService>().CheckHealthAsync()).Status);
    }

    public sealed record Charged(string Holder, [Secret] string Number);

    public sealed class Stamped
    {
        private readonly Guid _id = Guid.NewGuid();

        public Guid Id => _id;
    }

    public class Price
    {
        public int Cents { get; private set; }

        public static Price Of(int cents) => new() { Cents = cents };
    }

    public sealed class Discounted : Price;

    public sealed class Sold
    {
        public Guid Id { get; } = Guid.NewGuid();

        public Price Price { get; init; }
    }

    public sealed class Clerk(Service service)
    {
        [Subscribe(Durable = true)]
        private Task On(Sold sold) => service.NoteAsync($"{sold.Id} {sold.Price.Cents}");
    }

    public sealed class Cashier(Service service)
    {
        [Subscribe(Durable = true)]
        private Task On(Charged charge) => service.NoteAsync(charge.Number);

        [Subscribe(Durable = true)]
        private Task On(Stamped stamped) => service.NoteAsync($"{stamped.Id}");
    }
}
