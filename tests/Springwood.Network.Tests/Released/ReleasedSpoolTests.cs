using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Confluent.Kafka;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using RabbitMQ.Client;

namespace Springwood.Network.Tests.Released;

/// <summary>A spool that a release left behind is sent whole.</summary>
public sealed class ReleasedSpoolTests(KafkaCluster cluster, RabbitMq rabbit)
    : ShippingFixture, IClassFixture<KafkaCluster>, IClassFixture<RabbitMq>
{
    private static readonly string[] Levels = ["DEBUG", "INFO", "WARN", "ERROR"];

    public static TheoryData<string> Versions => Release.Versions;

    private static IEnumerable<string> LevelsAndMessages => Levels.Zip(Workload.Messages, (level, text) => $"{level} {text}");

    [Theory]
    [MemberData(nameof(Versions))]
    public void Lines_reach_a_collector(string version)
    {
        using var server = new LineServer();

        Send(version, "tcp", "Tcp", $"<destination>{server.Address}</destination>");

        server.Await(Workload.Messages.Length);
        Assert.Equal(Workload.Messages, server.Messages);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Syslog_messages_reach_a_server_in_either_framing(string version)
    {
        foreach (var (spool, framing) in ((string, string)[])[("syslog", "OctetCounting"), ("syslog-lines", "NewLine")])
        {
            using var server = new TcpListener(IPAddress.Loopback, 0);
            server.Start();
            int port = ((IPEndPoint)server.LocalEndpoint).Port;

            Send(version, spool, "Syslog", $"""
                <syslogHost>127.0.0.1</syslogHost><port>{port}</port><protocol>TCP</protocol><framing>{framing}</framing>
                """);

            using var client = await server.AcceptTcpClientAsync(TestContext.Current.CancellationToken);
            using var reader = new StreamReader(client.GetStream(), Encoding.Latin1);
            Assert.Equal(
                string.Concat(Stored.Spool(Release.PathOf(version, $"spools/{spool}")).Skip(1)),
                Stored.WithoutIds(await reader.ReadToEndAsync(TestContext.Current.CancellationToken)));
        }
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void Events_become_the_rows_that_the_release_wrote(string version)
    {
        Send(version, "database", "Database", Sqlite("one.sqlite"));
        Send(version, "db", "DB", Sqlite("logback.sqlite"));

        Assert.Equal(Stored.Tables(Release.PathOf(version, "tables/one.sqlite")), Stored.Tables(Folder["one.sqlite"]));
        Assert.Equal(LogbackRows(Release.PathOf(version, "tables/logback.sqlite")), LogbackRows(Folder["logback.sqlite"]));

        string Sqlite(string file) => $"""
            <provider>Microsoft.Data.Sqlite</provider><createTables>true</createTables>
            <connectionString>Data Source={Folder[file]};Pooling=false</connectionString>
            """;

        // With a spool, each event has its id as one more property, which its reference flag shows.
        static List<string> LogbackRows(string file) =>
        [
            .. Stored.Rows(file, """
                SELECT timestmp, formatted_message, logger_name, level_string, thread_name, arg0, arg1, caller_filename,
                  caller_method, caller_line FROM logging_event ORDER BY event_id
                """),
            .. Stored.Rows(file, "SELECT * FROM logging_event_property WHERE mapped_key <> 'event_uid' ORDER BY 1, 2")
                .Select(Stored.WithoutIds),
            .. Stored.Rows(file, "SELECT * FROM logging_event_exception ORDER BY 1, 2"),
        ];
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void Messages_reach_Kafka_with_their_keys_and_headers(string version)
    {
        string topic = cluster.NewTopic();

        Send(version, "kafka", "Kafka", $"<bootstrapServers>{cluster.Servers}</bootstrapServers><topic>{topic}</topic>");

        using var consumer = new ConsumerBuilder<string, string>(
            new ConsumerConfig { BootstrapServers = cluster.Servers, GroupId = topic, EnableAutoCommit = false }).Build();
        consumer.Assign(new TopicPartitionOffset(topic, 0, Offset.Beginning));
        var messages = Array.ConvertAll(Levels, _ => consumer.Consume(TimeSpan.FromSeconds(30)).Message);
        Assert.Equal(LevelsAndMessages, messages.Select(message => message.Value));
        Assert.All(messages, message => Assert.Equal("Shelter.Dogs", message.Key));
        Assert.Equal(Workload.Time.GetUtcNow().UtcDateTime, messages[0].Timestamp.UtcDateTime);
        Assert.Contains(Workload.TraceId, Encoding.UTF8.GetString(messages[^1].Headers.GetLastBytes("traceparent")));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Messages_reach_RabbitMQ_with_their_routing_keys_and_headers(string version)
    {
        var cancellation = TestContext.Current.CancellationToken;
        var factory = new ConnectionFactory { Uri = new(rabbit.Address) };
        await using var connection = await factory.CreateConnectionAsync(cancellation);
        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        var queue = await channel.QueueDeclareAsync(cancellationToken: cancellation);
        await channel.QueueBindAsync(queue, "amq.topic", "shelter.#", cancellationToken: cancellation);

        Send(version, "amqp", "RabbitMQ", $"<uri>{rabbit.Address}</uri><exchangeName>amq.topic</exchangeName>");

        List<BasicGetResult> messages = [];
        while (await channel.BasicGetAsync(queue, autoAck: true, cancellation) is { } message)
        {
            messages.Add(message);
        }

        Assert.Equal(LevelsAndMessages, messages.Select(message => Encoding.UTF8.GetString(message.Body.Span)));
        Assert.Equal(Levels.Select(level => $"shelter.Shelter.Dogs.{level}"), messages.Select(message => message.RoutingKey));
        Assert.Equal("123"u8.ToArray(), messages[^1].BasicProperties.Headers["dogId"]);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Events_reach_an_OTLP_server_with_their_context_trace_and_exception(string version)
    {
        var bodies = new ConcurrentQueue<byte[]>();
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        await using var server = builder.Build();
        server.Run(async context =>
        {
            using var body = new MemoryStream();
            await context.Request.Body.CopyToAsync(body);
            bodies.Enqueue(body.ToArray());
        });
        await server.StartAsync(TestContext.Current.CancellationToken);

        Send(version, "otlp", "Otlp", $"<endpoint>{server.Urls.First()}</endpoint>");

        byte[] sent = [.. bodies.SelectMany(body => body)];
        Assert.All(
            [.. Workload.Messages, "r-1", "The bowl is empty"], text => Assert.Contains(text, Encoding.UTF8.GetString(sent)));
        Assert.Contains(Workload.TraceId, Convert.ToHexStringLower(sent));
    }

    private void Send(string version, string spool, string type, string settings)
    {
        Release.CopyFolder(Release.PathOf(version, $"spools/{spool}"), Folder[spool]);
        using var engine = Load(type, $"{settings}<spool>{Folder[spool]}</spool>");
        AwaitCounted(engine, Workload.Messages.Length);
        Assert.Equal((Workload.Messages.Length, 0), Counts(engine));
        Assert.DoesNotContain(engine.Status.Recent, message => message.Level > StatusLevel.Note);
    }
}
