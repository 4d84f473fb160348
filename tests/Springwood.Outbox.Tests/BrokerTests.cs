using System.Collections.Concurrent;
using Springwood.Messaging;

namespace Springwood.Outbox.Tests;

public sealed class BrokerTests
{
    private static readonly string[] Forwarding =
    [
        "Springwood:Messaging:Forward:0:Event=Paid", "Springwood:Messaging:Forward:0:Broker=Hand",
        "Springwood:Messaging:Forward:0:Topic=paid",
    ];

    private readonly HandBroker _broker = new();

    [Fact]
    public async Task Messages_wait_out_an_outage_in_order_and_a_rollback_sends_none()
    {
        using var database = new Database(OutboxDatabase.PostgreSql);
        await using var service = await StartAsync(database, [], [.. Forwarding, "Springwood:Outbox:MaxAttempts=1"]);
        var publisher = service.Host.Services.GetRequiredKeyedService<IMessagePublisher<string>>("Hand").To("notes");
        _broker.Failure = new IOException("Down");

        using var request = Mdc.Push("requestId", "r1");
        await Assert.ThrowsAsync<IOException>(() => service.Get<Work>().InTransactionAsync(async () =>
        {
            await service.Bus.EnqueueAsync(new Paid("lost", "key"));
            await publisher.PublishAsync("lost", "key");
            throw new IOException();
        }));
        await service.Get<Work>().InTransactionAsync(async () =>
        {
            await service.Bus.EnqueueAsync(new Paid("one", "key"));
            await publisher.PublishAsync("two", "key");
        });
        await service.Bus.PublishAsync(new Paid("three", "key"));
        Eventually.True(() => _broker.Tried.Count >= 3, "three attempts");
        _broker.Failure = null;

        database.AwaitEmpty();
        Assert.Equal(["paid key r1", "notes key r1", "paid key r1"], _broker.Sent.Select(Describe));
        Assert.Single(_broker.Tried.SkipLast(2).Select(message => message.Headers[BrokerMessage.IdHeader]).Distinct());
        service.Logs.Logged(LogLevel.Warning).From("Springwood.Outbox").Once();

        static string Describe(BrokerMessage message) => $"{message.Topic} {message.Key} {message.Headers["mdc-requestId"]}";
    }

    [Fact]
    public async Task A_message_that_the_broker_will_never_take_is_parked()
    {
        using var database = new Database(OutboxDatabase.Sqlite);
        await using var service = await StartAsync(database, [], Forwarding);
        _broker.Failure = new MessageTooLargeException("Too large", new IOException());

        await service.Bus.PublishAsync(new Paid("one"));

        Assert.Equal(("HAND paid", 1), (service.AwaitParked(1)[0].Subscriber, _broker.Tried.Count));
    }

    [Theory, MemberData(nameof(Database.Kinds), MemberType = typeof(Database))]
    public async Task A_listener_with_an_inbox_takes_effect_once_for_each_id(OutboxDatabase kind)
    {
        using var database = new Database(kind);
        await using var service = await StartAsync(database, [typeof(Receipts)]);
        service.FailOn(_ => service.Seen.Count == 1);

        await _broker.HandAsync("one", "id-é");
        await _broker.HandAsync("one", "id-é");
        await _broker.HandAsync("other", "id-e");
        service.OnEvent = (_, token) => Task.Delay(200, token);
        await Task.WhenAll(Task.Run(() => _broker.HandAsync("raced", "2")), Task.Run(() => _broker.HandAsync("raced", "2")));

        Assert.Equal(["one", "other", "raced"], database.Effects);
        Assert.Empty(_broker.Sent);
    }

    [Theory, MemberData(nameof(Database.Kinds), MemberType = typeof(Database))]
    public async Task A_forwarded_event_that_comes_twice_reaches_a_durable_subscriber_once(OutboxDatabase kind)
    {
        using var database = new Database(kind);
        await using var service = await StartAsync(database, [typeof(Bookkeeper)], Forwarding);

        await _broker.HandAsync("one", "1");
        await _broker.HandAsync("one", "1");
        await _broker.HandAsync("with no id", "");
        await _broker.HandAsync("with none either", "");

        database.AwaitEmpty();
        Assert.Equal(["one", "with no id", "with none either"], database.Effects);
    }

    [Fact]
    public async Task A_forwarded_event_keeps_the_values_of_its_private_setters()
    {
        using var database = new Database(OutboxDatabase.Sqlite);
        await using var service = await StartAsync(
            database, [typeof(ContentTests.Clerk)], [.. Forwarding, "Springwood:Messaging:Forward:0:Event=Sold"]);
        var sold = new ContentTests.Sold { Price = ContentTests.Price.Of(250) };

        await _broker.HandAsync(sold, "1");

        Assert.Equal([$"{sold.Id} 250"], service.Await(1));
    }

    [Theory, MemberData(nameof(Database.Kinds), MemberType = typeof(Database))]
    public async Task The_inbox_is_cleaned_of_old_ids(OutboxDatabase kind)
    {
        using var database = new Database(kind);
        await using (await StartAsync(database, [typeof(Receipts)]))
        {
            await _broker.HandAsync("old", "1");
            database.Run($"UPDATE springwood_inbox SET handled_at = handled_at - {(long)TimeSpan.FromDays(8).TotalMilliseconds}");
            await _broker.HandAsync("new", "2");
        }

        await using var service = await StartAsync(database, []);

        Eventually.True(() => database.Rows("SELECT receipt FROM springwood_inbox").Count == 1, "the cleaning");
    }

    private Task<Service> StartAsync(Database database, Type[] subscribers, params string[] settings) => Service.StartAsync(
        services => services.AddTransactions(_ => database.Connect()).AddMessageBroker("Hand", _ => _broker),
        subscribers,
        settings);

    public sealed class HandListenerAttribute(string topic) : MessageListenerAttribute("Hand", topic);

    public sealed class Receipts(Service service, Work work)
    {
        [HandListener("paid", Inbox = true, RetryDelay = "1ms"), Transactional]
        private async Task On(Paid paid)
        {
            await work.WriteAsync(paid.Name);
            await service.NoteAsync(paid.Name);
        }
    }

    /// <summary>A broker whose messages the test hands over.</summary>
    private sealed class HandBroker : IMessageBroker
    {
        private BrokerSubscription _subscription;

        public Exception Failure { get; set; }

        public ConcurrentQueue<BrokerMessage> Tried { get; } = new();

        public ConcurrentQueue<BrokerMessage> Sent { get; } = new();

        public Task HandAsync(string name, string id) => HandAsync(new Paid(name), id);

        public Task HandAsync(object content, string id) => _subscription.HandleAsync(
            new("paid", null, new JsonMessageSerializer().Serialize(content, content.GetType()), Headers(id)), default);

        public Task PublishAsync(BrokerMessage message, CancellationToken cancellationToken)
        {
            Tried.Enqueue(message);
            Sent.Enqueue(Failure is { } failure ? throw failure : message);
            return Task.CompletedTask;
        }

        public Task ListenAsync(BrokerSubscription subscription, CancellationToken cancellationToken)
        {
            _subscription = subscription;
            subscription.Connected();
            return Task.Delay(Timeout.Infinite, cancellationToken);
        }

        private static Dictionary<string, string> Headers(string id) => new() { [BrokerMessage.IdHeader] = id };
    }
}
