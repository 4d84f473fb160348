using Springwood.Logging;
using Springwood.Logging.Appenders;
using Springwood.Logging.Shipping;

namespace Springwood.RabbitMQ;

/// <summary>Publishes each event to an exchange.</summary>
internal sealed class RabbitAppender : ShippingAppender
{
    public const string ClassName = "Springwood.RabbitMQAppender";

    private readonly AmqpSettings _own;

    private RabbitAppender(PluginSettings settings, RecordFormat format)
        : base(settings, format) => _own = AmqpSettings.Read(settings, SendTimeout, format.IsJson);

    protected override string Target => $"RabbitMQ exchange {_own.Exchange} at {string.Join(", ", _own.Servers)}";

    public static Appender Create(PluginSettings settings)
    {
        var properties = new Dictionary<string, string>();
        if (settings.Text("applicationId") is { } applicationId)
        {
            properties["applicationId"] = applicationId;
        }

        var key = settings.Pattern("routingKeyPattern", "%c.%p", properties);
        var context = settings.Flag("addMdcAsHeaders", true) ? MessageHeaders.Context : MessageHeaders.None;
        return new RabbitAppender(settings, RecordFormat.Messages(settings, key, MessageHeaders.Event | context));
    }

    protected override LogTransport CreateTransport() => new RabbitTransport(_own);
}
