using RabbitMQ.Client;
using Springwood.Logging.Shipping;

namespace Springwood.RabbitMQ;

/// <summary>Follows what a broker says of the messages on one channel, one batch at a time.</summary>
internal sealed class Confirmations
{
    private const int PreconditionFailed = 406;

    private readonly Lock _lock = new();
    private readonly SortedSet<ulong> _open = [];
    private readonly SortedSet<int> _refused = [];
    private TaskCompletionSource<SendResult> _done = new();
    private ulong _first;
    private ulong _published;

    public Confirmations(IChannel channel)
    {
        channel.BasicAcksAsync += (_, ack) => Note(() => Settle(ack.DeliveryTag, ack.Multiple, isRefused: false));
        channel.BasicNacksAsync += (_, nack) => Note(() => Settle(nack.DeliveryTag, nack.Multiple, isRefused: true));

        // A return comes before its message's acknowledgement.
        channel.BasicReturnAsync += (_, _) => Note(() => Returned++);
        channel.ChannelShutdownAsync += (_, reason) =>
            Note(() => _done.TrySetResult(FailureOf(reason.ReplyCode, reason.ReplyText)));
    }

    /// <summary>How many messages of the batch have reached no queue.</summary>
    public int Returned { get; private set; }

    /// <summary>The indexes of the batch's messages that some queue has refused. Other queues may have them.</summary>
    public IReadOnlyCollection<int> Refused => _refused;

    /// <summary>A broker closes the channel over a message that it will not take, such as one that is too large.</summary>
    public static SendResult FailureOf(int code, string text) =>
        code == PreconditionFailed ? SendResult.Rejected(text) : SendResult.TryLater(text);

    /// <summary>Call it before publishing so many messages. The task ends when each is answered, or the channel ends.</summary>
    public Task<SendResult> Expect(int count)
    {
        lock (_lock)
        {
            _done = new(TaskCreationOptions.RunContinuationsAsynchronously);
            Returned = 0;
            _refused.Clear();
            _first = _published + 1;
            for (int i = 0; i < count; i++)
            {
                _open.Add(++_published);
            }

            return _done.Task;
        }
    }

    private void Settle(ulong tag, bool andEarlier, bool isRefused)
    {
        ulong[] settled = andEarlier ? [.. _open.TakeWhile(open => open <= tag)] : [tag];
        foreach (ulong each in settled)
        {
            if (_open.Remove(each) && isRefused)
            {
                _refused.Add((int)(each - _first));
            }
        }

        if (_open.Count == 0)
        {
            _done.TrySetResult(SendResult.Accepted);
        }
    }

    private Task Note(Action change)
    {
        lock (_lock)
        {
            if (_open.Count > 0)
            {
                change();
            }
        }

        return Task.CompletedTask;
    }
}
