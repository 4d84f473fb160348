using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Confluent.Kafka;
using RabbitMQ.Client;

namespace Springwood.Cluster.Tests;

/// <summary>Instances of a release and of this build share a broker while they are being replaced.</summary>
public sealed partial class ReleasedMessageTests(KafkaCluster cluster, RabbitMq rabbit)
{
    private const string TraceId = "4bf92f3577b34da6a3ce929d0e0e4736";
    private const string Heard = $"Ann 5 key=ann try=1 r-1|7||{TraceId}";

    private static readonly JsonSerializerOptions Indented = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    private readonly string _topic = cluster.NewTopic();

    private string[] Settings =>
    [
        $"--Springwood:Kafka:Servers={cluster.Servers}", $"--Springwood:RabbitMQ:Uri={rabbit.Address}", $"--Topic={_topic}",
        "--Springwood:Messaging:ContextKeys=requestId, dogId",
    ];

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task A_Kafka_message_is_sent_as_the_release_sent_it(string version)
    {
        await using var instance = await Instance.StartAsync(Settings, []);

        await PublishAsync(instance.Get<IKafkaPublisher<Donation>>());

        using var consumer = new ConsumerBuilder<string, string>(
            new ConsumerConfig { BootstrapServers = cluster.Servers, GroupId = _topic, EnableAutoCommit = false }).Build();
        consumer.Assign(new TopicPartitionOffset(_topic, 0, Offset.Beginning));
        var sent = consumer.Consume(TimeSpan.FromSeconds(30)).Message;
        var headers = sent.Headers.ToDictionary(header => header.Key, header => Encoding.UTF8.GetString(header.GetValueBytes()));
        AssertSame(version, "kafka.json", new(sent.Key, new(headers, StringComparer.Ordinal), sent.Value));
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task A_released_Kafka_message_reaches_a_listener_with_its_context(string version)
    {
        var stored = Read(version, "kafka.json");
        await using var instance = await Instance.StartAsync(Settings, [typeof(KafkaLedger)]);
        var config = new ProducerConfig { BootstrapServers = cluster.Servers };
        using var producer = new ProducerBuilder<string, string>(config).Build();

        await producer.ProduceAsync(_topic, new()
        {
            Key = stored.Key,
            Headers = [.. stored.Headers.Select(header => new Header(header.Key, Encoding.UTF8.GetBytes(header.Value)))],
            Value = stored.Body,
        });

        Assert.Equal([Heard], instance.Await(1));
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task A_RabbitMQ_message_is_sent_as_the_release_sent_it(string version)
    {
        await using var connection = await new ConnectionFactory { Uri = new(rabbit.Address) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        await channel.ExchangeDeclareAsync(_topic, ExchangeType.Topic, durable: true);
        var queue = await channel.QueueDeclareAsync();
        await channel.QueueBindAsync(queue, _topic, "#");
        await using var instance = await Instance.StartAsync(Settings, []);

        await PublishAsync(instance.Get<IRabbitPublisher<Donation>>());

        var sent = await channel.BasicGetAsync(queue, autoAck: true);
        var properties = sent.BasicProperties;

        // The client library numbers its messages in a header of its own.
        var headers = properties.Headers.Where(header => header.Key != Constants.PublishSequenceNumberHeader)
            .ToDictionary(header => header.Key, header => Encoding.UTF8.GetString((byte[])header.Value));
        string body = Encoding.UTF8.GetString(sent.Body.Span);
        AssertSame(version, "rabbitmq.json", new(sent.RoutingKey, new(headers, StringComparer.Ordinal), body)
        {
            MessageId = properties.MessageId,
            ContentType = properties.ContentType,
            IsPersistent = properties.Persistent,
        });
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task A_released_RabbitMQ_message_reaches_a_listener_with_its_context(string version)
    {
        var stored = Read(version, "rabbitmq.json");
        await using var instance = await Instance.StartAsync(Settings, [typeof(RabbitLedger)]);
        await using var connection = await new ConnectionFactory { Uri = new(rabbit.Address) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        var properties = new BasicProperties
        {
            Headers = stored.Headers.ToDictionary(header => header.Key, object (header) => header.Value),
            MessageId = stored.MessageId,
            ContentType = stored.ContentType,
        };

        await channel.BasicPublishAsync(_topic, stored.Key, mandatory: true, properties, Encoding.UTF8.GetBytes(stored.Body));

        Assert.Equal([Heard], instance.Await(1));
    }

    private static async Task PublishAsync(IMessagePublisher<Donation> publisher)
    {
        using var trace = new Activity("request").SetParentId($"00-{TraceId}-00f067aa0ba902b7-01").Start();
        using var context = Mdc.Push(("requestId", "r-1"), ("dogId", 7));
        await publisher.PublishAsync(new Donation("Ann", 5), key: "ann");
    }

    private static StoredMessage Read(string version, string file) =>
        JsonSerializer.Deserialize<StoredMessage>(File.ReadAllText(Release.PathOf(version, $"messages/{file}")), Indented);

    private static void AssertSame(string version, string file, StoredMessage sent)
    {
        string json = JsonSerializer.Serialize(sent, Indented) + "\n";
        if (Release.RecordingFolder is { } recording)
        {
            File.WriteAllText(Path.Combine(Directory.CreateDirectory($"{recording}/messages").FullName, file), json);
        }

        Assert.Equal(WithoutIds(File.ReadAllText(Release.PathOf(version, $"messages/{file}"))), WithoutIds(json));
    }

    private static string WithoutIds(string json) => RandomId().Replace(json, id => id.Value == TraceId ? TraceId : "<id>");

    [GeneratedRegex("[0-9a-f]{32}|[0-9a-f]{16}")]
    private static partial Regex RandomId();

    private sealed record StoredMessage(string Key, SortedDictionary<string, string> Headers, string Body)
    {
        public string MessageId { get; init; }

        public string ContentType { get; init; }

        public bool? IsPersistent { get; init; }
    }
}
