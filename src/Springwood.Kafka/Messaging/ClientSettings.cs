using Confluent.Kafka;
using Microsoft.Extensions.Configuration;

namespace Springwood.Kafka;

/// <summary>
/// Reads <c>Springwood:Kafka</c> into librdkafka's properties: our defaults, then the user's, then what delivery rests on.
/// </summary>
internal sealed class ClientSettings
{
    private const string Section = "Springwood:Kafka";
    private const string NameCheck = "ssl.endpoint.identification.algorithm";

    private static readonly string[] Known = ["Servers", "Client", "Producer", "Consumer"];

    private readonly IConfigurationSection _section;

    public ClientSettings(IConfiguration configuration)
    {
        _section = configuration.GetSection(Section);
        if (_section.GetChildren().FirstOrDefault(setting => !Known.Contains(setting.Key, StringComparer.OrdinalIgnoreCase))
            is { } stray)
        {
            throw new InvalidOperationException(
                $"There is no setting {stray.Path}. Librdkafka's own go under Client, Producer or Consumer.");
        }

        if (string.IsNullOrWhiteSpace(Admin.GetValueOrDefault("bootstrap.servers")))
        {
            throw new InvalidOperationException(
                $"Kafka needs the setting {Section}:Servers, such as \"kafka-1:9092,kafka-2:9092\".");
        }

        Validate();
    }

    public Dictionary<string, string> Admin => Merge([], null);

    // The partitioner is Java's, so that both put a key in the same partition.
    public Dictionary<string, string> Producer =>
        Merge([("enable.idempotence", "true"), ("partitioner", "murmur2_random"), ("message.timeout.ms", "60000")], "Producer");

    /// <summary>An offset is stored only once its message is handled, and the stored ones are committed each second.</summary>
    public Dictionary<string, string> Consumer(string group, bool commits) => new(Merge(
        [("auto.offset.reset", "earliest"), ("auto.commit.interval.ms", "1000"), ("topic.metadata.refresh.interval.ms", "10000")],
        "Consumer"))
    {
        ["group.id"] = group,
        ["enable.auto.offset.store"] = "false",
        ["enable.auto.commit"] = commits ? "true" : "false",
    };

    /// <summary>Only the library knows its settings. With no servers, a client connects to none.</summary>
    private void Validate()
    {
        try
        {
            new ProducerBuilder<byte[], byte[]>(Offline(Producer)).SetLogHandler((_, _) => { }).Build().Dispose();
            new ConsumerBuilder<byte[], byte[]>(Offline(Consumer("check", commits: false))).SetLogHandler((_, _) => { })
                .Build().Dispose();
        }
        catch (Exception exception) when (exception is ArgumentException or InvalidOperationException or KafkaException)
        {
            throw new InvalidOperationException(
                $"{Section} is invalid. {exception.Message.TrimEnd('.')}. "
                + "Client, Producer and Consumer take librdkafka's settings.");
        }

        static Dictionary<string, string> Offline(Dictionary<string, string> properties) =>
            properties.Where(pair => pair.Key is not ("bootstrap.servers" or "metadata.broker.list")).ToDictionary();
    }

    private Dictionary<string, string> Merge((string Name, string Value)[] defaults, string? own)
    {
        var properties = defaults.ToDictionary();
        properties["bootstrap.servers"] = _section["Servers"] ?? "";
        foreach (var setting in _section.GetSection("Client").GetChildren()
            .Concat(own is null ? [] : _section.GetSection(own).GetChildren()))
        {
            // An environment variable cannot have dots in its name.
            properties[setting.Key.Replace('_', '.').ToLowerInvariant()] = setting.Value ?? "";
        }

        // That is how Java turns the check of the broker's name off.
        if (properties.GetValueOrDefault(NameCheck) is "")
        {
            properties[NameCheck] = "none";
        }

        return properties;
    }
}
