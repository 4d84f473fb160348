using Springwood.RabbitMQ;

namespace Springwood;

/// <summary>Adds the RabbitMQ appender to a configuration in C#.</summary>
public static class RabbitMQLogBuilderExtensions
{
    /// <summary>Publishes each event to an exchange of the server at an <c>amqp://</c> or <c>amqps://</c> address.</summary>
    public static ShippingBuilder RabbitMQ(this LogBuilder log, string uri, string exchange = "logs")
    {
        ArgumentNullException.ThrowIfNull(log);
        new RabbitMQLogPart().Register();
        return log.Ship("rabbitmq", RabbitAppender.ClassName).Set("uri", uri).Set("exchangeName", exchange);
    }
}
