using System.Text;
using Confluent.Kafka;

namespace Springwood.Network.Tests;

public sealed class KafkaTests(KafkaCluster cluster) : Outage, IClassFixture<KafkaCluster>
{
    private const int ProduceRequest = 0;

    [Fact]
    public void A_file_for_javas_appender_sends_keyed_messages_with_an_id_and_a_trace()
    {
        string topic = cluster.NewTopic();
        using var engine = Load("com.github.danielwegener.logback.kafka.KafkaAppender", $"""
            <encoder><pattern>%p %m%nopex</pattern></encoder><topic>{topic}</topic>
            <keyingStrategy class="com.github.danielwegener.logback.kafka.keying.LoggerNameKeyingStrategy"/>
            <deliveryStrategy class="com.github.danielwegener.logback.kafka.delivery.AsynchronousDeliveryStrategy"/>
            <producerConfig>bootstrap.servers={cluster.Servers}</producerConfig>
            <producerConfig>acks=1</producerConfig><producerConfig>max.block.ms=0</producerConfig>
            """);

        var activity = LogInFull(engine);

        var message = Assert.Single(Read(topic));
        Assert.Equal(("Shelter.Dogs", "ERROR Fed Hugo 2.5 g"), (message.Key, message.Value));
        Assert.Equal((32, activity.Id), (Header(message, "event_uid").Length, Header(message, "traceparent")));
    }

    // The keys that Java's appender sends: a pattern's text, or the bytes of "hello".hashCode() and so on.
    [Theory]
    [InlineData("<keyPattern>%c</keyPattern>", "hello", "68656C6C6F")]
    [InlineData("<keyPattern>%c</keyPattern>", "abc", "616263")]
    [InlineData("<keyingStrategy class='LoggerNameKeyingStrategy'/>", "hello", "05E918D2")]
    [InlineData("<keyingStrategy class='LoggerNameKeyingStrategy'/>", "polygenelubricants", "80000000")]
    public async Task A_key_goes_to_the_partition_that_java_gives_it(string keying, string logger, string javasKey)
    {
        const int Partitions = 29;
        string topic = cluster.NewTopic(Partitions);
        using var engine = Load("Kafka", $"""
            <bootstrapServers>{cluster.Servers}</bootstrapServers><topic>{topic}</topic>{keying}
            <producerConfig>ssl.endpoint.identification.algorithm=</producerConfig>
            """);
        var config = new ProducerConfig { BootstrapServers = cluster.Servers, Partitioner = Partitioner.Murmur2 };
        using var java = new ProducerBuilder<byte[], Null>(config).Build();

        engine.CreateLogger(logger).Info("Woof");
        AwaitCounted(engine, 1);
        var next = await java.ProduceAsync(topic, new() { Key = Convert.FromHexString(javasKey) });

        Assert.Equal(1, next.Offset.Value);
    }

    [Fact]
    public void Any_text_arrives_as_json_or_is_cut_to_what_a_broker_takes()
    {
        string topic = cluster.NewTopic();
        using var engine = LogEngine.Create(log => log.Kafka(cluster.Servers, topic));

        Log(engine, Nasty, Megabyte);
        engine.Flush();

        string[] messages = [.. Read(topic).Select(message => (string)JsonNode.Parse(message.Value)["message"])];
        Assert.Equal(Nasty, messages[0]);
        Assert.EndsWith(Cut, messages[1]);
    }

    [Fact]
    public void A_message_that_is_too_large_blocks_no_other()
    {
        string topic = cluster.NewTopic();
        using var engine = LogEngine.Create(
            log => log.Kafka(cluster.Servers, topic).Add("producerConfig", "max.request.size", "2000").Pattern("%m"));

        Log(engine, "before", new string('x', 5000), "after");
        engine.Flush();

        Assert.Equal(["before", "after"], Read(topic).Select(message => message.Value));
        Assert.Equal((2, 1), Counts(engine));
    }

    [Theory]
    [InlineData(ErrorCode.TopicAuthorizationFailed)]
    [InlineData(ErrorCode.InvalidRecord)]
    public void A_request_that_the_broker_fails_costs_none_of_its_good_messages(ErrorCode error)
    {
        string topic = cluster.NewTopic();
        cluster.FailNext(ProduceRequest, (int)error);
        using var engine = LogEngine.Create(log => log.Kafka(cluster.Servers, topic).Pattern("%m"));

        Log(engine, Numbers(0, 10));

        AwaitCounted(engine, 10);
        Assert.Equal(Numbers(0, 10), Read(topic).Select(message => message.Value).Distinct().Order());
    }

    [Fact]
    public void An_outage_and_two_kills_lose_nothing_that_reached_the_spool()
    {
        const int Partitions = 32;

        Run(ReducedSize, TargetOf(cluster.NewTopic(Partitions)), TargetOf(cluster.NewTopic(Partitions)), cluster.Stop,
            cluster.Start, isOrdered: false);

        Target TargetOf(string topic) => new(
            "Kafka",
            $"<bootstrapServers>{cluster.Servers}</bootstrapServers><topic>{topic}</topic>"
                + "<pattern>%m</pattern><keyPattern>%m</keyPattern>",
            () => Read(topic, Partitions).ConvertAll(message => (int.Parse(message.Value), Header(message, "event_uid"))));
    }

    private static string Header(Message<string, string> message, string name) =>
        Encoding.UTF8.GetString(message.Headers.GetLastBytes(name));

    private List<Message<string, string>> Read(string topic, int partitions = 1)
    {
        var config = new ConsumerConfig
        {
            BootstrapServers = cluster.Servers,
            GroupId = topic,
            EnablePartitionEof = true,
            EnableAutoCommit = false,
            FetchWaitMaxMs = 10,
            FetchQueueBackoffMs = 10,
        };
        using var consumer = new ConsumerBuilder<string, string>(config).Build();
        consumer.Assign(
            Enumerable.Range(0, partitions).Select(partition => new TopicPartitionOffset(topic, partition, Offset.Beginning)));
        var (messages, ended) = (new List<Message<string, string>>(), new HashSet<int>());
        while (ended.Count < partitions && consumer.Consume(TimeSpan.FromSeconds(30)) is { } result)
        {
            messages.AddRange(result.IsPartitionEOF ? [] : [result.Message]);
            ended.UnionWith(result.IsPartitionEOF ? [result.Partition.Value] : []);
        }

        return messages;
    }
}
