using System.Collections.Concurrent;
using Springwood.Components;
using Springwood.Messaging;

namespace Springwood.AspNetCore.Tests.Recording;

/// <summary>One instance's connection to a broker in memory, which gives each message to every listener of its topic.</summary>
internal sealed class MemoryBroker(ConcurrentDictionary<BrokerSubscription, MemoryBroker> listeners) : IMessageBroker
{
    public bool IsCutOff { get; set; }

    public async Task PublishAsync(BrokerMessage message, CancellationToken cancellationToken)
    {
        if (IsCutOff)
        {
            throw new IOException("The broker is gone");
        }

        foreach (var (listener, _) in listeners.Where(each => each.Key.Topic == message.Topic && !each.Value.IsCutOff))
        {
            Task handling;
            using (ExecutionContext.SuppressFlow())
            {
                handling = Task.Run(() => listener.HandleAsync(message, default), CancellationToken.None);
            }

            await handling;
        }
    }

    public async Task ListenAsync(BrokerSubscription subscription, CancellationToken cancellationToken)
    {
        listeners[subscription] = this;
        using var leaving = cancellationToken.Register(() => listeners.TryRemove(subscription, out _));
        subscription.Connected();
        await Task.Delay(Timeout.Infinite, cancellationToken);
    }
}

internal sealed class MemoryListenerAttribute(string topic) : MessageListenerAttribute("Memory", topic);
