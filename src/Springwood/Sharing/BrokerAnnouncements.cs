using Microsoft.Extensions.DependencyInjection;
using Springwood.Components;
using Springwood.Messaging;

namespace Springwood.Sharing;

/// <summary>Broadcasts announcements on one topic.</summary>
internal sealed class BrokerAnnouncements : IAnnouncements
{
    private readonly IMessageBroker _broker;
    private readonly Listener _listener;
    private readonly string _topic;

    /// <exception cref="InvalidOperationException">There is no such broker, or no topic can have that name.</exception>
    public BrokerAnnouncements(IServiceProvider root, string broker, string topic, Hearing hear)
    {
        var messenger = root.GetService<Messenger>() ?? throw Messenger.NoSuchBroker(broker);
        _broker = messenger.Broker(broker);
        _listener = Listener.Of(
            messenger,
            root,
            "AddSharedLevels()",
            typeof(byte[]),
            new ListeningAttribute(broker, topic) { Broadcast = true },
            (_, _, _, _) => default,
            take: message => hear(message.Body ?? [], TimeSpan.Zero));
        _topic = messenger.Name(topic, "topic");
        Name = $"the broker {broker}";
    }

    public string Name { get; }

    public Task ListenAsync(CancellationToken stopping) => _listener.RunAsync(stopping);

    public async Task SendAsync(Announcement announcement, CancellationToken cancellation)
    {
        // The others answer a newcomer at once, which it must not miss.
        await _listener.Ready.WaitAsync(cancellation).ConfigureAwait(false);
        var headers = new Dictionary<string, string>
        {
            [BrokerMessage.IdHeader] = Guid.NewGuid().ToString("N"),
            [BrokerMessage.ContentTypeHeader] = "application/json",
        };
        await _broker.PublishAsync(new(_topic, announcement.Instance, announcement.ToJson(), headers), cancellation)
            .ConfigureAwait(false);
    }

    private sealed class ListeningAttribute(string broker, string topic) : MessageListenerAttribute(broker, topic);
}
