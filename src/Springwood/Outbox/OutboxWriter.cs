using System.Collections.Concurrent;
using Springwood.Components;
using Springwood.Messaging;

namespace Springwood.Outbox;

/// <summary>Stores events and messages: in the publisher's transaction as the last thing before its commit, or at once.</summary>
internal sealed class OutboxWriter(Outboxes outboxes, IServiceProvider root) : IDurableStore
{
    private readonly ConcurrentDictionary<Subscriber, DurableSubscriber> _subscribers = new();
    private readonly ConcurrentDictionary<Type, bool> _warnedTypes = new();
    private volatile bool _isClosed;

    public IMessageSerializer Serializer { get; } = EventSerializer.Of(root);

    /// <summary>The subscribers to deliver to. None can be added from now on.</summary>
    public DurableSubscriber[] CloseSubscribers()
    {
        _isClosed = true;
        return [.. _subscribers.Values];
    }

    public void Add(EventBus bus, Subscriber subscriber)
    {
        if (_isClosed)
        {
            throw new InvalidOperationException(
                $"{subscriber.Name} is durable, but the outbox has started without it. Register its class in the host's own "
                + "container, and not in a child.");
        }

        if (subscriber.DurableName!.Length > OutboxSchema.LongestName || subscriber.DurableName.Any(char.IsControl))
        {
            throw new InvalidOperationException(
                $"{subscriber.Name} needs a DurableName of one line and at most {OutboxSchema.LongestName} characters.");
        }

        _subscribers[subscriber] = new(bus, subscriber);
    }

    public void Remove(Subscriber subscriber) => _subscribers.TryRemove(subscriber, out _);

    public async Task StoreAsync(object @event, Subscriber[] subscribers, CancellationToken cancellationToken)
    {
        var outbox = Choose(out var transaction);
        await StoreAsync(Prepare(outbox, @event, subscribers), transaction, cancellationToken).ConfigureAwait(false);
    }

    public async Task StoreAsync(string broker, BrokerMessage message, object content, CancellationToken cancellation)
    {
        var outbox = Choose(out var transaction);
        var envelope = Envelope.OfThisFlow() with { Key = message.Key, Headers = message.Headers };
        var packed = outbox.Packer.Pack(message.Headers[BrokerMessage.IdHeader], content, [.. message.Body!], envelope);
        var entry = new Entry(outbox, packed, KeyOrder.HashOf(message.Key), [Addressee.OfTopic(broker, message.Topic)]);
        await StoreAsync(entry, transaction, cancellation).ConfigureAwait(false);
    }

    /// <summary>Takes the content and the context now, so that later changes to either are not stored.</summary>
    public Entry Prepare(EventOutbox outbox, object @event, Subscriber[] subscribers, string? messageId = null)
    {
        byte[] body = Serializer.Serialize(@event, @event.GetType());
        if (!_warnedTypes.ContainsKey(@event.GetType()))
        {
            WarnIfReadDifferently(body, @event.GetType(), outbox.Store.Log);
        }

        return new(
            outbox,
            outbox.Packer.Pack(messageId ?? Guid.NewGuid().ToString("N"), @event, body, Envelope.OfThisFlow()),
            KeyOrder.HashOf((@event as IOrderedEvent)?.OrderKey),
            Array.ConvertAll(subscribers, subscriber => Addressee.OfMethod(subscriber.DurableName!)));
    }

    // By the commit, the publisher has the locks of the rows that it has changed. So the events of two transactions that change
    // the same row get their ids in the order of the commits.
    private static async Task StoreAsync(Entry entry, TransactionHooks? transaction, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (transaction is null)
        {
            await entry.Outbox.Store.UseAsync(entry.InsertAsync, cancellation).ConfigureAwait(false);
            entry.Announce();
            return;
        }

        transaction.WriteAtCommit(async open =>
            await entry.InsertAsync(await entry.Outbox.Store.JoinAsync(open).ConfigureAwait(false)).ConfigureAwait(false));
        transaction.AfterCommit(entry.Announce);
    }

    private EventOutbox Choose(out TransactionHooks? transaction)
    {
        if (PendingCommit.IsOfScope)
        {
            throw new InvalidOperationException(
                "The outbox cannot store an event as one with the work of a TransactionScope. Use [Transactional] or EF Core's "
                + "BeginTransaction in its place, or publish after it.");
        }

        transaction = TransactionHooks.Current;
        return transaction is null ? outboxes.OfFlow : outboxes.Of(transaction);
    }

    private void WarnIfReadDifferently(byte[] body, Type type, ILogger log)
    {
        Exception? failure = null;
        try
        {
            if (Serializer.Deserialize(body, type) is { } copy && Serializer.Serialize(copy, type).AsSpan().SequenceEqual(body))
            {
                return;
            }
        }
        catch (Exception exception)
        {
            failure = exception;
        }

        _warnedTypes[type] = true;
        log.Warn(
            failure,
            $"A stored {TypeNames.Of(type):@eventType} does not read back as it was written, so its subscribers get other values "
            + $"or none. Give each property a setter, or a parameter of the constructor");
    }

    /// <summary>An event that is ready to be stored.</summary>
    public sealed record Entry(EventOutbox Outbox, EventContent Content, long? Key, Addressee[] Addressees)
    {
        public Task InsertAsync(SqlSession session) => EventTable.InsertAsync(session, Content, Key, Addressees);

        public void Announce() => Outbox.Wake(Addressees);
    }
}
