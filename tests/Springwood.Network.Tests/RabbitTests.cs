using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Springwood.Network.Tests;

/// <summary>A broker that also speaks TLS, and takes messages of up to 2 MB.</summary>
public sealed class StrictRabbit() : RabbitMq($"""
    max_message_size = 2097152
    listeners.ssl.1 = 127.0.0.1:{TlsPort}
    ssl_options.certfile = {Pem}
    ssl_options.keyfile = {Pem}
    """), IAsyncLifetime
{
    public static int TlsPort { get; } = Postgres.FreePort();

    private static TempFolder Files { get; } = new();

    private static string Pem { get; } = Files.Write("server.pem", Certificates.PemWithKey(Certificates.For("localhost")));

    public ValueTask InitializeAsync() => default;

    public ValueTask DisposeAsync()
    {
        Dispose();
        Files.Dispose();
        return default;
    }
}

public sealed class RabbitTests(StrictRabbit broker) : Outage, IClassFixture<StrictRabbit>
{
    // A quorum queue sends a consumer no more.
    private const int MostUnacknowledged = 2000;

    [Fact]
    public void A_file_for_springs_appender_publishes_with_its_routing_key_and_headers()
    {
        string name = Declare("shelter.Shelter.Dogs.ERROR");
        using var engine = Load("org.springframework.amqp.rabbit.logback.AmqpAppender", $$"""
            <layout><pattern>%m%nopex</pattern></layout><host>127.0.0.1</host><port>{{broker.Port}}</port>
            <exchangeName>{{name}}</exchangeName><declareExchange>true</declareExchange><applicationId>shelter</applicationId>
            <routingKeyPattern>%property{applicationId}.%c.%p</routingKeyPattern>
            <generateId>true</generateId><charset>UTF-8</charset>
            """);

        Mdc.With(("CC", "elsewhere"), () => LogInFull(engine));

        var (body, properties) = Assert.Single(Take(name));
        Assert.Equal(("Fed Hugo 2.5 g", "shelter", true, 32),
            (body, properties.AppId, properties.Persistent, properties.MessageId.Length));
        Assert.Equal(
            ["Shelter.Dogs", "ERROR", "123", Nasty, "elsewhere"],
            ((string[])["categoryName", "level", "dogId", "owner", "mdc_CC"])
                .Select(key => Encoding.UTF8.GetString((byte[])properties.Headers[key])));
    }

    [Fact]
    public void Any_text_arrives_and_a_message_over_the_brokers_limit_blocks_no_other()
    {
        string name = Declare();
        using var engine = LogEngine.Create(log => log.RabbitMQ(broker.Address, name));

        Log(engine, Nasty, Megabyte, Megabyte + Megabyte, "last");

        AwaitCounted(engine, 4);
        Assert.Equal([Nasty, Megabyte, "last"], Take(name).Select(message => (string)JsonNode.Parse(message.Body)["message"]));
        Assert.Equal((3, 1), Counts(engine));
    }

    [Fact]
    public void An_event_that_reaches_no_queue_is_counted_as_dropped()
    {
        using var engine = LogEngine.Create(log => log.RabbitMQ(broker.Address, Declare("#.ERROR")));

        Log(engine, "unrouted");
        LogInFull(engine);

        Assert.Equal((1, 1), Counts(engine));
        Assert.Contains("No queue is bound", StatusOf(engine));
    }

    [Fact]
    public void A_queue_that_holds_less_than_a_batch_gets_every_event()
    {
        string name = Declare(arguments: new() { ["x-max-length"] = 20, ["x-overflow"] = "reject-publish" });
        using var engine = Load(
            "RabbitMQ", $"<uri>{broker.Address}</uri><exchangeName>{name}</exchangeName><maxRetryDelay>50</maxRetryDelay>");
        var ids = new HashSet<string>();

        Log(engine, Numbers(0, 100));

        Eventually.True(
            () =>
            {
                ids.UnionWith(Take(name).Select(message => message.Properties.MessageId));
                return ids.Count == 100;
            },
            "every event");
    }

    [Fact]
    public void A_queue_that_stays_full_neither_stops_nor_floods_the_others()
    {
        string name = Declare();
        string full = Declare(arguments: new() { ["x-max-length"] = 1, ["x-overflow"] = "reject-publish" });
        With(async channel =>
        {
            await channel.QueueBindAsync(full, name, "#");
            return true;
        });
        using var engine = Load("RabbitMQ", $"""
            <uri>{broker.Address}</uri><exchangeName>{name}</exchangeName><pattern>%m</pattern>
            <batchSize>50</batchSize><fullQueueTimeout>300</fullQueueTimeout>
            """);

        Log(engine, Numbers(0, 300));

        AwaitCounted(engine, 300);
        var arrived = Take(name).ConvertAll(message => message.Body);
        Assert.Equal(Numbers(0, 300), arrived.Distinct());
        Assert.InRange(arrived.Count, 300, 310);
        Assert.InRange(Counts(engine).Dropped, 200, 299);
        Assert.Contains("fullQueueTimeout", StatusOf(engine));
    }

    [Fact]
    public async Task The_query_of_the_address_sets_the_heartbeat_and_the_number_of_channels()
    {
        using var relay = new TcpListener(IPAddress.Loopback, 0);
        relay.Start();
        using var engine = Load("RabbitMQ", $"""
            <uri>amqp://{relay.LocalEndpoint}?heartbeat=7&amp;channel_max=9&amp;verify=verify_none</uri>
            <shutdownGracePeriod>0</shutdownGracePeriod>
            """);
        Log(engine, "Woof");
        using var client = await relay.AcceptTcpClientAsync();
        using var server = new TcpClient("127.0.0.1", broker.Port);
        _ = server.GetStream().CopyToAsync(client.GetStream());

        // The method connection.tune-ok has the channels, the size of a frame and the heartbeat.
        byte[] sent = new byte[4096];
        int start;
        for (int length = 0; (start = sent.AsSpan().IndexOf((byte[])[0, 10, 0, 31])) < 0;)
        {
            int count = await client.GetStream().ReadAtLeastAsync(sent.AsMemory(length), 1);
            await server.GetStream().WriteAsync(sent.AsMemory(length, count));
            length += count;
        }

        Assert.Equal((9, 7), (sent[start + 5], sent[start + 11]));
        Assert.Contains("\"verify\" in RabbitMQ's address is passed over", StatusOf(engine));
    }

    [Fact]
    public void A_missing_exchange_or_a_wrong_password_keeps_the_events_and_shows_no_credential()
    {
        const string Brief = "<shutdownGracePeriod>0</shutdownGracePeriod>";
        using var lost = Load("RabbitMQ", $"<uri>{broker.Address}</uri><exchangeName>none</exchangeName>{Brief}");
        using var refused = Load("RabbitMQ", $"<uri>amqp://hunter2:hunter2@127.0.0.1:{broker.Port}</uri>{Brief}");

        Log(lost, "kept");
        Log(refused, "kept");

        Assert.Contains("no exchange 'none'", AwaitFault(lost));
        Assert.Contains("ACCESS_REFUSED", AwaitFault(refused));
        Assert.DoesNotContain("hunter2", AwaitFault(refused));
        Assert.Equal(((0, 0), (0, 0)), (Counts(lost), Counts(refused)));
    }

    [Fact]
    public void Tls_needs_a_certificate_from_a_trusted_issuer()
    {
        var (name, address) = (Declare(), $"amqps://localhost:{StrictRabbit.TlsPort}");
        string issuer = Folder.Write("issuer.pem", Certificates.Issuer.ExportCertificatePem());
        using var trusting = LogEngine.Create(log => log.RabbitMQ(address, name).Tls(issuer).Pattern("%m"));
        using var wary = Load(
            "Amqp", $"<uri>{address}</uri><exchangeName>{name}</exchangeName><shutdownGracePeriod>0</shutdownGracePeriod>");

        Log(trusting, "trusted");
        trusting.Flush();
        Log(wary, "untrusted");

        Assert.Contains("certificate", AwaitFault(wary));
        Assert.Equal("trusted", Assert.Single(Take(name)).Body);
    }

    [Fact]
    public void An_outage_and_two_kills_lose_nothing_that_reached_the_spool()
    {
        Run(ReducedSize, TargetOf(Declare(), []), TargetOf(Declare(), []), broker.Stop, broker.Start);

        Target TargetOf(string name, List<(int, string)> taken) => new(
            "RabbitMQ",
            $"<uri>{broker.Address}</uri><exchangeName>{name}</exchangeName><pattern>%m</pattern>",
            () =>
            {
                while (Take(name) is { Count: > 0 } messages)
                {
                    taken.AddRange(messages.Select(message => (int.Parse(message.Body), message.Properties.MessageId)));
                }

                return taken;
            });
    }

    private T With<T>(Func<IChannel, Task<T>> work) => Task.Run(async () =>
    {
        await using var connection = await new ConnectionFactory { Uri = new Uri(broker.Address) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        return await work(channel);
    }).GetAwaiter().GetResult();

    /// <summary>Makes an exchange and a queue of one new name.</summary>
    private string Declare(string routingKey = "#", Dictionary<string, object> arguments = null) => With(async channel =>
    {
        string name = $"test-{Guid.NewGuid():N}";
        await channel.ExchangeDeclareAsync(name, "topic", durable: true);
        await channel.QueueDeclareAsync(name, durable: true, exclusive: false, autoDelete: false, arguments);
        await channel.QueueBindAsync(name, name, routingKey);
        return name;
    });

    private List<(string Body, IReadOnlyBasicProperties Properties)> Take(string queue) => With(async channel =>
    {
        var messages = new ConcurrentQueue<(string, IReadOnlyBasicProperties)>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, message) =>
        {
            messages.Enqueue((Encoding.UTF8.GetString(message.Body.Span), new BasicProperties(message.BasicProperties)));
            return Task.CompletedTask;
        };

        // What comes after these is not acknowledged, and so goes back to the queue.
        int count = (int)Math.Min(await channel.MessageCountAsync(queue), MostUnacknowledged);
        await channel.BasicConsumeAsync(queue, autoAck: false, consumer);
        for (int waits = 0; messages.Count < count && waits < 6000; waits++)
        {
            await Task.Delay(10);
        }

        await (count == 0 ? default : channel.BasicAckAsync((ulong)count, multiple: true));
        return messages.Take(count).ToList();
    });
}
