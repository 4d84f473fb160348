using Springwood.Kafka;

namespace Springwood;

/// <summary>Adds the Kafka appender to a configuration in C#.</summary>
public static class KafkaLogBuilderExtensions
{
    /// <summary>Sends each event to a topic, as JSON unless an encoder is set.</summary>
    public static ShippingBuilder Kafka(this LogBuilder log, string bootstrapServers, string topic)
    {
        ArgumentNullException.ThrowIfNull(log);
        new KafkaLogPart().Register();
        return log.Ship("kafka", KafkaAppender.ClassName).Set("bootstrapServers", bootstrapServers).Set("topic", topic);
    }
}
