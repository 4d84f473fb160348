using System.Text;
using Confluent.Kafka;
using Springwood.Logging.Shipping;

namespace Springwood.Kafka;

/// <summary>Produces a batch, and returns when the brokers have answered for each of its messages.</summary>
internal sealed class KafkaTransport(KafkaSettings settings) : LogTransport
{
    private const int PollMilliseconds = 50;

    private IProducer<byte[]?, byte[]>? _producer;
    private Trouble _trouble = new();

    /// <summary>
    /// Only the library knows its settings. With no servers, and no token to fetch, a producer connects to nothing.
    /// </summary>
    public static string? Validate(KafkaSettings settings)
    {
        try
        {
            Library.Load();
        }
        catch (Exception exception) when (exception is InvalidOperationException or DllNotFoundException)
        {
            return $"Kafka's client cannot load librdkafka ({exception.Message}). It does not work trimmed or under Native AOT.";
        }

        try
        {
            var offline = settings.Producer.Where(pair =>
                pair.Key is not (KafkaSettings.Servers or "metadata.broker.list")
                && !pair.Key.StartsWith("sasl.", StringComparison.Ordinal) && pair.Key != "security.protocol");
            new ProducerBuilder<byte[], byte[]>([.. offline]).SetLogHandler((_, _) => { }).Build().Dispose();
            return null;
        }
        catch (Exception exception) when (exception is ArgumentException or InvalidOperationException or KafkaException)
        {
            return $"{exception.Message.TrimEnd('.')}. \"producerConfig\" takes librdkafka's settings.";
        }
    }

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        _producer ??= Connect();
        _trouble.AllBrokersAreDown = false;
        var messages = StoredMessage.ReadAll(batch).Select(ToMessage).ToList();

        // A broker refuses a whole request for one message, so each of those is tried again alone.
        var refused = Produce(messages, cancellation).SelectMany(first => Produce([first.Message], cancellation)).ToList();
        return refused.Count == 0 ? SendResult.Accepted : SendResult.AcceptedExcept(refused.Count, refused[^1].Error.Reason);
    }

    public override void Disconnect()
    {
        using var producer = _producer;
        _producer = null;
    }

    private static bool IsAboutTheMessage(Error error) => error.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge
        or ErrorCode.InvalidRecord or ErrorCode.InvalidTimestamp or ErrorCode.InvalidMsg or ErrorCode.InvalidMsgSize;

    /// <summary>Returns the messages that were refused for what they are.</summary>
    private List<(Message<byte[]?, byte[]> Message, Error Error)> Produce(
        List<Message<byte[]?, byte[]>> messages, CancellationToken cancellation)
    {
        var partition = new TopicPartition(settings.Topic, settings.Partition < 0 ? Partition.Any : settings.Partition);
        var errors = new Error[messages.Count];
        var answered = new TaskCompletionSource();
        int waiting = messages.Count;
        foreach (var (index, message) in messages.Index())
        {
            try
            {
                _producer!.Produce(partition, message, report => Answer(index, report.Error));
            }
            catch (KafkaException exception) when (IsAboutTheMessage(exception.Error))
            {
                Answer(index, exception.Error);
            }
        }

        while (!answered.Task.Wait(PollMilliseconds, cancellation))
        {
            if (_trouble.AllBrokersAreDown)
            {
                throw new IOException($"No broker answers. {_trouble.Last}");
            }
        }

        return Array.Find(errors, error => error.IsError && !IsAboutTheMessage(error)) is { } failure
            ? throw new IOException($"{failure.Reason}. {_trouble.Last}".Trim())
            : [.. messages.Zip(errors).Where(pair => pair.Second.IsError)];

        void Answer(int index, Error error)
        {
            errors[index] = error;
            if (Interlocked.Decrement(ref waiting) == 0)
            {
                answered.SetResult();
            }
        }
    }

    private Message<byte[]?, byte[]> ToMessage(StoredMessage stored)
    {
        var headers = new Headers();
        if (settings.IdHeader is not null)
        {
            headers.Add(settings.IdHeader, Encoding.UTF8.GetBytes(stored.Id));
        }

        foreach (var (name, value) in stored.Headers)
        {
            headers.Add(name, Encoding.UTF8.GetBytes(value));
        }

        return new Message<byte[]?, byte[]>
        {
            Key = string.IsNullOrEmpty(stored.Key) ? null : Encoding.UTF8.GetBytes(stored.Key),
            Value = stored.Body.ToArray(),
            Timestamp = settings.HasEventTime ? new Timestamp(stored.Time) : Timestamp.Default,
            Headers = headers,
        };
    }

    // Without handlers, the library writes to standard error at each attempt.
    private IProducer<byte[]?, byte[]> Connect()
    {
        var trouble = _trouble = new Trouble();
        var config = new Dictionary<string, string>(settings.Producer)
        {
            ["dotnet.producer.delivery.report.fields"] = "none",
            ["dotnet.producer.enable.delivery.reports"] = "true",
        };

        // Java's partitioner, so that both put a key in the same partition.
        bool isAsInJava = config.TryAdd("partitioner", "murmur2_random");
        var builder = new ProducerBuilder<byte[]?, byte[]>(config);
        if (isAsInJava && settings.HashesKey)
        {
            builder.SetDefaultPartitioner(KeyHashPartitioner.Choose);
        }

        return builder
            .SetLogHandler((_, _) => { })
            .SetErrorHandler((_, error) => trouble.Note(error))
            .Build();
    }

    /// <summary>What one producer's thread has reported.</summary>
    private sealed class Trouble
    {
        public volatile bool AllBrokersAreDown;

        public string? Last { get; private set; }

        public void Note(Error error)
        {
            if (error.Code == ErrorCode.Local_AllBrokersDown)
            {
                AllBrokersAreDown = true;
            }
            else
            {
                Last = error.Reason;
            }
        }
    }
}
