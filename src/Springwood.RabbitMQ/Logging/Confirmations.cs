using RabbitMQ.Client;
using Springwood.Logging.Shipping;

namespace Springwood.RabbitMQ;

/// <summary>Follows what a broker says of the messages on one channel, one batch at a time.</summary>
internal sealed class Confirmations
{
    private const int PreconditionFailed = 406;

    private readonly Lock _lock = new();
    private readonly SortedSet<ulong> _open = [];
    private TaskCompletionSource<SendResult> _done = new();
    private ulong _published;

    public Confirmations(IChannel channel)
    {
        channel.BasicAcksAsync += (_, ack) => Note(() => Confirm(ack.DeliveryTag, ack.Multiple));
        channel.BasicNacksAsync += (_, _) => Note(() =>
            _done.TrySetResult(SendResult.TryLater("The broker has not taken a message, as when a queue is full")));

        // A return comes before its message's acknowledgement.
        channel.BasicReturnAsync += (_, _) => Note(() => Returned++);
        channel.ChannelShutdownAsync += (_, reason) =>
            Note(() => _done.TrySetResult(FailureOf(reason.ReplyCode, reason.ReplyText)));
    }

    /// <summary>How many messages of the batch have reached no queue.</summary>
    public int Returned { get; private set; }

    /// <summary>A broker closes the channel over a message that it will not take, such as one that is too large.</summary>
    public static SendResult FailureOf(int code, string text) =>
        code == PreconditionFailed ? SendResult.Rejected(text) : SendResult.TryLater(text);

    /// <summary>Call it before publishing so many messages. The task ends when each is confirmed, or one is not.</summary>
    public Task<SendResult> Expect(int count)
    {
        lock (_lock)
        {
            _done = new(TaskCreationOptions.RunContinuationsAsynchronously);
            Returned = 0;
            for (int i = 0; i < count; i++)
            {
                _open.Add(++_published);
            }

            return _done.Task;
        }
    }

    private void Confirm(ulong tag, bool andEarlier)
    {
        _open.Remove(tag);
        while (andEarlier && _open.Count > 0 && _open.Min < tag)
        {
            _open.Remove(_open.Min);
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
