using System.ComponentModel;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Springwood.CompilerServices;
using Springwood.Components;
using Springwood.Hosting;
using Springwood.Kafka;
using Springwood.Messaging;

[assembly: SpringwoodPart(typeof(KafkaPart))]

namespace Springwood.Kafka;

/// <summary>Gives a host its Kafka listeners and publishers. Nothing connects until one is used.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class KafkaPart : IHostPart
{
    void IHostPart.Configure(IHostApplicationBuilder builder)
    {
        builder.Services.AddMessageBroker(KafkaBroker.Name, root => new KafkaBroker(
            new(builder.Configuration),
            root.GetRequiredService<ILoggerFactory>().CreateLogger("Springwood.Messaging"),
            root.GetService<TimeProvider>() ?? TimeProvider.System));
        builder.Services.AddSingleton(typeof(IKafkaPublisher<>), typeof(Publisher<>));
    }

    private sealed class Publisher<T>(IServiceProvider services)
        : MessagePublisher<T>(services, KafkaBroker.Name), IKafkaPublisher<T>
        where T : notnull;
}
