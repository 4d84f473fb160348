using System.ComponentModel;
using Springwood.CompilerServices;
using Springwood.Logging;
using Springwood.RabbitMQ;

[assembly: SpringwoodPart(typeof(RabbitMQLogPart))]

namespace Springwood.RabbitMQ;

/// <summary>Registers the RabbitMQ appender, in each application that references this package.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RabbitMQLogPart : ILogPluginPart
{
    /// <inheritdoc/>
    public void Register()
    {
        LogPlugins.RegisterDefault("org.springframework.amqp.rabbit.logback.AmqpAppender", RabbitAppender.Create);
        LogPlugins.RegisterDefault(RabbitAppender.ClassName, RabbitAppender.Create);
    }
}
