using System.Text.Json;
using Microsoft.Extensions.Hosting;
using Springwood.CompilerServices;
using Springwood.Components;
using Springwood.Hosting;
using Springwood.Messaging;

// <snippet extending-part-attribute>
[assembly: SpringwoodPart(typeof(ThirdParty.FolderPart))]
// </snippet>

namespace ThirdParty;

// <snippet extending-broker>
/// <summary>Keeps each topic in a file, with a message on each line, and each group's position in a file beside it.</summary>
public sealed class FolderBroker(string folder) : IMessageBroker
{
    private readonly Lock _files = new();

    public Task PublishAsync(BrokerMessage message, CancellationToken cancellationToken)
    {
        lock (_files)
        {
            File.AppendAllLines(Path.Combine(folder, message.Topic), [JsonSerializer.Serialize(message)]);
        }

        return Task.CompletedTask;
    }

    public async Task ListenAsync(BrokerSubscription subscription, CancellationToken cancellationToken)
    {
        // A broadcast begins at the end, and a group where it has left off.
        string? position = subscription.Group is null ? null : $"{subscription.Topic}@{subscription.Group}";
        subscription.State ??= Read(position ?? subscription.Topic).Length;
        subscription.Connected();
        while (true)
        {
            foreach (string line in Read(subscription.Topic).Skip((int)subscription.State))
            {
                await subscription.HandleAsync(JsonSerializer.Deserialize<BrokerMessage>(line)!, cancellationToken);
                subscription.State = (int)subscription.State + 1;
                if (position is not null)
                {
                    File.AppendAllLines(Path.Combine(folder, position), ["acknowledged"]);
                }
            }

            await Task.Delay(20, cancellationToken);
        }
    }

    private string[] Read(string name)
    {
        lock (_files)
        {
            string file = Path.Combine(folder, name);
            return File.Exists(file) ? File.ReadAllLines(file) : [];
        }
    }
}

[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class FolderListenerAttribute(string topic) : MessageListenerAttribute("Folder", topic);
// </snippet>

// <snippet extending-part>
public sealed class FolderPart : IHostPart
{
    public void Configure(IHostApplicationBuilder builder) =>
        builder.Services.AddMessageBroker("Folder", _ => new FolderBroker(builder.Configuration["Folder:Path"] ?? "."));
}
// </snippet>
