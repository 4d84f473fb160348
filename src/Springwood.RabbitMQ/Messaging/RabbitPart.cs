using System.ComponentModel;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Springwood.CompilerServices;
using Springwood.Components;
using Springwood.Hosting;
using Springwood.Messaging;
using Springwood.RabbitMQ;

[assembly: SpringwoodPart(typeof(RabbitPart))]

namespace Springwood.RabbitMQ;

/// <summary>Gives a host its RabbitMQ listeners and publishers. Nothing connects until one is used.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RabbitPart : IHostPart
{
    void IHostPart.Configure(IHostApplicationBuilder builder)
    {
        builder.Services.AddMessageBroker(RabbitBroker.Name, root =>
        {
            var log = root.GetRequiredService<ILoggerFactory>().CreateLogger("Springwood.Messaging");
            return new RabbitBroker(
                new(builder.Configuration, builder.Environment.ApplicationName, log),
                RabbitBroker.MaxDeliveriesFrom(builder.Configuration),
                log,
                root.GetService<TimeProvider>() ?? TimeProvider.System);
        });
        builder.Services.AddSingleton(typeof(IRabbitPublisher<>), typeof(Publisher<>));
    }

    private sealed class Publisher<T>(IServiceProvider services)
        : MessagePublisher<T>(services, RabbitBroker.Name), IRabbitPublisher<T>
        where T : notnull;
}
