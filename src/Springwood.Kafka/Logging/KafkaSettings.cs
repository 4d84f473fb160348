using System.Globalization;
using System.Text.RegularExpressions;
using Springwood.Logging;

namespace Springwood.Kafka;

/// <summary>The settings of logback-kafka-appender, with the producer's in librdkafka's terms.</summary>
internal sealed partial record KafkaSettings(string Topic, IReadOnlyDictionary<string, string> Producer)
{
    public const string Servers = "bootstrap.servers";

    private static readonly string[] JavaOnly =
    [
        "max.block.ms", "buffer.memory", "block.on.buffer.full", "metadata.fetch.timeout.ms", "key.serializer",
        "value.serializer",
    ];

    private static readonly Dictionary<string, string> Renamed = new()
    {
        ["max.request.size"] = "message.max.bytes",
        ["send.buffer.bytes"] = "socket.send.buffer.bytes",
        ["receive.buffer.bytes"] = "socket.receive.buffer.bytes",
        ["delivery.timeout.ms"] = "message.timeout.ms",
    };

    /// <summary>The partition, or -1 to let the producer choose.</summary>
    public int Partition { get; private init; }

    public bool HasEventTime { get; private init; }

    public string? IdHeader { get; private init; }

    /// <summary>Whether the key is a name that one of Java's keying strategies would have hashed.</summary>
    public bool HashesKey { get; init; }

    public static KafkaSettings Read(PluginSettings settings, TimeSpan sendTimeout, string? idHeader)
    {
        var own = new KafkaSettings(settings.RequiredText("topic"), ReadProducer(settings, sendTimeout))
        {
            Partition = settings.Number("partition", -1, -1),
            HasEventTime = settings.Flag("appendTimestamp", true),
            IdHeader = idHeader,
        };
        if (own.Topic.Length > 0 && !settings.IsSifted("topic") && !TopicName().IsMatch(own.Topic))
        {
            settings.Error(
                "topic", $"the \"topic\" of {settings.Title} can have up to 249 letters, digits, dots, dashes and underscores.");
        }

        settings.Ignore("deliveryStrategy", "a thread of the appender's sends, and \"neverBlock\" says whether callers wait");
        settings.Ignore("appender-ref", "what cannot be sent waits in the queue or the spool, and needs no fallback");
        return own;
    }

    private static Dictionary<string, string> ReadProducer(PluginSettings settings, TimeSpan sendTimeout)
    {
        var producer = new Dictionary<string, string>
        {
            ["message.timeout.ms"] = ((int)sendTimeout.TotalMilliseconds).ToString(CultureInfo.InvariantCulture),
        };
        foreach (var (name, value) in settings.NamedValues("producerConfig"))
        {
            if (JavaOnly.Contains(name))
            {
                settings.Note("producerConfig", $"\"{name}\" has no effect: it is for Java's client.");
            }
            else if (name == "sasl.jaas.config")
            {
                foreach (Match login in JaasLogin().Matches(value))
                {
                    producer["sasl." + login.Groups[1].Value] = login.Groups[2].Value;
                }
            }
            else if (name == "ssl.endpoint.identification.algorithm" && value.Length == 0)
            {
                // That is how Java turns the check of the broker's name off.
                producer[name] = "none";
            }
            else
            {
                producer[Renamed.GetValueOrDefault(name, name)] = value;
            }
        }

        if (settings.Text("bootstrapServers") is { Length: > 0 } servers)
        {
            producer[Servers] = servers;
        }

        if (string.IsNullOrEmpty(producer.GetValueOrDefault(Servers)))
        {
            settings.Error(null, $"{settings.Title} needs \"bootstrapServers\", or a \"producerConfig\" of {Servers}=host:port.");
        }

        // It keeps the producer's own retries in order and free of repeats, but rules out these settings.
        if (producer.GetValueOrDefault("acks", "all") is "all" or "-1"
            && !producer.ContainsKey("retries") && !producer.ContainsKey("max.in.flight.requests.per.connection"))
        {
            producer.TryAdd("enable.idempotence", "true");
        }

        settings.Conceal(producer.GetValueOrDefault("sasl.password"));
        return producer;
    }

    [GeneratedRegex(@"\A[A-Za-z0-9._-]{1,249}\z")]
    private static partial Regex TopicName();

    [GeneratedRegex("""\b(username|password)\s*=\s*["'](.*?)["'](?=\s|;|$)""")]
    private static partial Regex JaasLogin();
}
