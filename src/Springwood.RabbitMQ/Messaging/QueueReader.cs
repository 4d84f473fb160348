using System.Globalization;
using System.Text;
using System.Threading.Channels;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using Springwood.Components;
using Springwood.Messaging;

namespace Springwood.RabbitMQ;

/// <summary>One listener's connection, from its opening until it is lost or the application stops.</summary>
internal sealed class QueueReader(Connector connector, BrokerSubscription subscription)
{
    // A broadcast queue outlasts a restart of the broker, and goes by itself after its instance has been killed.
    private const int BroadcastExpiresAfterMilliseconds = 600_000;

    private readonly RabbitListenerAttribute? _settings = subscription.Attribute as RabbitListenerAttribute;

    // The prefetch bounds it.
    private readonly Channel<(BrokerMessage Message, ulong Tag)> _received = Channel.CreateUnbounded<(BrokerMessage, ulong)>();

    private string Queue => subscription.Group is null
        ? (string)(subscription.State ??= $"{subscription.Topic}.broadcast-{Guid.NewGuid():N}")
        : subscription.Attribute.SourceOf(subscription.Topic, subscription.Group);

    public async Task RunAsync(CancellationToken stopping)
    {
        var connection = await connector.ConnectAsync(Queue, stopping).ConfigureAwait(false);
        IChannel? channel = null;
        try
        {
            channel = await ConsumeAsync(connection, stopping).ConfigureAwait(false);
            subscription.Connected();

            // A closed channel has given its messages back, and their tags mean nothing on another.
            while (await _received.Reader.WaitToReadAsync(stopping).ConfigureAwait(false) && channel.IsOpen
                && _received.Reader.TryRead(out var next))
            {
                await subscription.HandleAsync(next.Message, stopping).ConfigureAwait(false);
                await channel.BasicAckAsync(next.Tag, multiple: false, CancellationToken.None).ConfigureAwait(false);
            }

            throw new IOException(channel.CloseReason?.ReplyText ?? $"The queue {Queue} has been deleted, or its node is down.");
        }
        finally
        {
            if (stopping.IsCancellationRequested && subscription.Group is null && channel is { IsOpen: true })
            {
                await ((Task)channel.QueueDeleteAsync(Queue, cancellationToken: CancellationToken.None))
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            // In good order, so that the last acknowledgements arrive.
            await (channel?.CloseAsync(CancellationToken.None) ?? Task.CompletedTask)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Connector.CloseAsync(connection).ConfigureAwait(false);
        }
    }

    private async Task<IChannel> ConsumeAsync(IConnection connection, CancellationToken stopping)
    {
        await Connector.EnsureExchangeAsync(connection, subscription.Topic, stopping).ConfigureAwait(false);
        bool isNew = await Connector.EnsureQueueAsync(
            connection, Queue, subscription.Group is null ? new() { ["x-expires"] = BroadcastExpiresAfterMilliseconds } : null,
            stopping).ConfigureAwait(false);
        var channel = await connection.CreateChannelAsync(cancellationToken: stopping).ConfigureAwait(false);

        // A binding outlasts the listener, so somebody else's queue gets none that was not asked for.
        if (isNew || _settings is not { Queue: not null, RoutingKey: null })
        {
            await channel.QueueBindAsync(Queue, subscription.Topic, _settings?.RoutingKey ?? "#", cancellationToken: stopping)
                .ConfigureAwait(false);
        }

        // To the broker, a prefetch of 0 means no limit.
        ushort prefetch = Math.Max(_settings?.Prefetch ?? RabbitListenerAttribute.DefaultPrefetch, (ushort)1);
        await channel.BasicQosAsync(0, prefetch, global: false, stopping).ConfigureAwait(false);
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) =>
            Task.FromResult(_received.Writer.TryWrite((MessageOf(delivery), delivery.DeliveryTag)));
        consumer.UnregisteredAsync += (_, _) => Task.FromResult(_received.Writer.TryComplete());
        consumer.ShutdownAsync += (_, _) => Task.FromResult(_received.Writer.TryComplete());
        await channel.BasicConsumeAsync(Queue, autoAck: false, consumer, stopping).ConfigureAwait(false);
        return channel;
    }

    // The body's memory is the client's again once its handler has returned.
    private BrokerMessage MessageOf(BasicDeliverEventArgs delivery)
    {
        var properties = delivery.BasicProperties;
        KeyValuePair<string, object?>[] all =
        [
            new(BrokerMessage.IdHeader, properties.MessageId),
            new(BrokerMessage.ContentTypeHeader, properties.ContentType),
            .. properties.Headers ?? new Dictionary<string, object?>(),
        ];
        var headers = all.Where(header => header.Value is byte[] or IConvertible).DistinctBy(header => header.Key).ToDictionary(
            header => header.Key,
            header => header.Value is byte[] text
                ? Encoding.UTF8.GetString(text)
                : Convert.ToString(header.Value, CultureInfo.InvariantCulture)!);
        return new(
            subscription.Topic,
            delivery.RoutingKey.Length == 0 ? null : delivery.RoutingKey,
            delivery.Body.ToArray(),
            headers);
    }
}
