using System.Globalization;
using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Springwood.Messaging;
using Record = Confluent.Kafka.ConsumeResult<byte[], byte[]>;

namespace Springwood.Kafka;

/// <summary>One listener's consumer. Librdkafka reconnects by itself, so only a fatal error ends this before shutdown.</summary>
internal sealed class ConsumerLoop : IDisposable
{
    private static readonly TimeSpan BetweenWarnings = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(200);

    private readonly BrokerSubscription _subscription;
    private readonly ILogger _log;
    private readonly TimeProvider _time;
    private readonly IConsumer<byte[], byte[]> _consumer;
    private readonly AllPartitions? _broadcast;
    private readonly int _patience;
    private long? _warnedAt;
    private Error? _fatal;

    public ConsumerLoop(ClientSettings settings, BrokerSubscription subscription, ILogger log, TimeProvider time)
    {
        // A broadcast joins no group, but the client wants a name all the same.
        var properties = settings.Consumer(subscription.Group ?? "springwood-broadcast", commits: subscription.Group is not null);
        _subscription = subscription;
        _log = log;
        _time = time;
        _consumer = new ConsumerBuilder<byte[], byte[]>(properties)
            .SetLogHandler((_, message) => KafkaBroker.Relay(log, message))
            .SetErrorHandler((_, error) => Report(error))
            .Build();
        _patience = int.Parse(properties.GetValueOrDefault("max.poll.interval.ms", "300000"), CultureInfo.InvariantCulture) / 4;
        _broadcast = subscription.Group is null ? new AllPartitions(settings, subscription, _consumer, log) : null;
    }

    public void Run(CancellationToken stopping)
    {
        if (_broadcast is null)
        {
            // The group's offsets say where to begin, so nothing is missed while it is being joined.
            _consumer.Subscribe(_subscription.Topic);
            _subscription.Connected();
        }

        while (!stopping.IsCancellationRequested)
        {
            _broadcast?.Refresh();
            if (Next(Poll) is { } record)
            {
                // On another thread, since a method that blocks would keep this one from polling.
                Await(Task.Run(() => _subscription.HandleAsync(MessageOf(record), stopping), CancellationToken.None));
                Acknowledge(record);
            }
        }
    }

    public void Dispose()
    {
        using (_broadcast)
        using (_consumer)
        {
            // This commits, and hands the partitions to the rest of the group at once.
            _consumer.Close();
        }
    }

    private static BrokerMessage MessageOf(Record record)
    {
        var headers = new Dictionary<string, string>();
        foreach (var header in record.Message.Headers ?? [])
        {
            headers[header.Key] = Encoding.UTF8.GetString(header.GetValueBytes() ?? []);
        }

        return new(
            record.Topic,
            record.Message.Key is { } key ? Encoding.UTF8.GetString(key) : null,
            record.Message.Value,
            headers)
        {
            RawKey = record.Message.Key,
            Position = FormattableString.Invariant($"{record.Partition.Value}@{record.Offset.Value}"),
        };
    }

    private Record? Next(TimeSpan wait)
    {
        try
        {
            var record = _consumer.Consume(wait);
            if (_fatal is not null)
            {
                throw new KafkaException(_fatal);
            }

            return record is { IsPartitionEOF: false } ? record : null;
        }
        catch (ConsumeException exception) when (!exception.Error.IsFatal)
        {
            Report(exception.Error);
            return null;
        }
    }

    /// <summary>
    /// A consumer that does not poll is put out of its group. So during long work it polls with its partitions paused.
    /// </summary>
    private void Await(Task handling)
    {
        if (Task.WaitAny([handling], _patience) < 0)
        {
            var paused = new HashSet<TopicPartition>();
            while (Task.WaitAny([handling], Poll) < 0)
            {
                var assigned = _consumer.Assignment;
                paused.UnionWith(assigned);
                _consumer.Pause(assigned);
                if (Next(TimeSpan.Zero) is { } early)
                {
                    // It is of a partition that a rebalance has just brought.
                    _consumer.Seek(early.TopicPartitionOffset);
                }
            }

            // Also those that a rebalance has taken away: librdkafka would still have them paused when they come back.
            _consumer.Resume(paused);
        }

        handling.GetAwaiter().GetResult();
    }

    private void Acknowledge(Record record)
    {
        if (_broadcast is not null)
        {
            _broadcast.Passed(record.TopicPartitionOffset);
            return;
        }

        try
        {
            _consumer.StoreOffset(record);
        }
        catch (KafkaException exception) when (exception.Error.Code == ErrorCode.Local_State)
        {
            // The partition has gone to another instance, which will get the message again.
        }
    }

    private void Report(Error error)
    {
        _fatal ??= error.IsFatal ? error : null;
        if (_warnedAt is not { } last || _time.GetElapsedTime(last) >= BetweenWarnings)
        {
            _warnedAt = _time.GetTimestamp();
            _log.Warn($"Kafka reports for {_subscription.Topic:@topic}: {error.Reason:@reason}");
        }
    }
}
