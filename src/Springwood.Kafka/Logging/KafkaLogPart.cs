using System.ComponentModel;
using Springwood.CompilerServices;
using Springwood.Kafka;
using Springwood.Logging;

[assembly: SpringwoodPart(typeof(KafkaLogPart))]

namespace Springwood.Kafka;

/// <summary>Registers the Kafka appender, in each application that references this package.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class KafkaLogPart : ILogPluginPart
{
    /// <inheritdoc/>
    public void Register() =>
        LogPlugins.RegisterDefault<Appender>(KafkaAppender.ClassName, settings => new KafkaAppender(settings));
}
