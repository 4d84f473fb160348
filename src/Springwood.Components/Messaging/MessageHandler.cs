using Springwood.Components;

namespace Springwood.Messaging;

/// <summary>Takes one message to its end: handled, or in the dead letters. Each attempt is a unit of work with a scope.</summary>
internal sealed class MessageHandler(Messenger messenger, IMessageBroker broker, IServiceProvider root)
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(1);
    private static readonly Backoff ResendingDeadLetter = Backoff.Linear(TimeSpan.FromSeconds(2), LongestPause);

    public delegate ValueTask Callback(object? message, MessageInfo info, IServiceProvider scope, CancellationToken stopping);

    /// <summary>The listener, as the log names it.</summary>
    public required string Name { get; init; }

    public required Type MessageType { get; init; }

    /// <summary>Whether a message with no body, such as Kafka's tombstone, is handed over as null.</summary>
    public required bool TakesNull { get; init; }

    public IMessageSerializer Serializer { get; init; } = messenger.Serializer;

    public required Callback Call { get; init; }

    public required int MaxAttempts { get; init; }

    public required TimeSpan RetryDelay { get; init; }

    /// <summary>Takes the library's own messages in place of <see cref="Call"/>, with no unit, span or retry.</summary>
    public Action<BrokerMessage>? Take { get; init; }

    public async Task HandleAsync(BrokerMessage message, CancellationToken stopping)
    {
        if (Take is not null)
        {
            Take(message);
            return;
        }

        var retrying = Backoff.Exponential(RetryDelay, LongestPause);
        for (int attempt = 1; !await TryAsync(message, attempt, stopping).ConfigureAwait(false); attempt++)
        {
            await Task.Delay(retrying.After(attempt), messenger.Time, stopping).ConfigureAwait(false);
        }
    }

    private async Task<bool> TryAsync(BrokerMessage message, int attempt, CancellationToken stopping)
    {
        var scope = root.CreateAsyncScope();
        using var unit = Mdc.Begin(scope.ServiceProvider);
        using var activity = messenger.Enter(message);
        bool isReadable = false;
        try
        {
            await using (scope.ConfigureAwait(false))
            {
                // Read anew each time, since a failed attempt may have changed it.
                object? content = Read(message);
                isReadable = true;
                string? id = message.Headers.GetValueOrDefault(BrokerMessage.IdHeader);
                var info = new MessageInfo(message.Topic, message.Key, id, attempt, message.Headers);
                await Call(content, info, scope.ServiceProvider, stopping).ConfigureAwait(false);
            }

            return true;
        }
        catch (Exception exception)
        {
            if (stopping.IsCancellationRequested && exception is not OperationCanceledException)
            {
                messenger.Log.Warn(exception, $"{Name:@listener} failed during shutdown, so the message stays with the broker");
            }

            // At shutdown it is left to the broker, to be delivered again.
            stopping.ThrowIfCancellationRequested();
            activity?.Fail(exception);
            if (isReadable && attempt < MaxAttempts)
            {
                messenger.Log.Info(
                    $"{Name:@listener} will try again, since attempt {attempt} threw {exception.GetType().Name:@exceptionType}");
                return false;
            }

            string errorId = isReadable
                ? messenger.Log.ErrorWithId(
                    exception, $"{Name:@listener} failed {attempt:@attempts} times, so the message is a dead letter")
                : messenger.Log.ErrorWithId(exception, $"{Name:@listener} cannot read a message, which is a dead letter");
            activity?.Fail(exception, errorId);
            await SendDeadLetterAsync(DeadLetters.Of(message, Name, exception, errorId, attempt), stopping).ConfigureAwait(false);
            return true;
        }
    }

    private object? Read(BrokerMessage message) => message.Body switch
    {
        null => null,
        var body when MessageType == typeof(byte[]) => body,
        [] when TakesNull => null,
        var body => Serializer.Deserialize(body, MessageType),
    } ?? (TakesNull ? null : throw new FormatException("The message is empty or null, and the parameter is not nullable."));

    /// <summary>The message is acknowledged only once its dead letter is safe, however long that takes.</summary>
    private async Task SendDeadLetterAsync(BrokerMessage letter, CancellationToken stopping)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                await broker.PublishAsync(letter, stopping).ConfigureAwait(false);
                return;
            }
            catch (MessageTooLargeException) when (attempt == 1 || letter.Body is { Length: > 0 })
            {
                letter = DeadLetters.Smaller(letter);
                messenger.Log.Warn($"{letter.Topic:@deadTopic} takes no dead letter of that size, so it is cut");
            }
            catch (Exception exception) when (!stopping.IsCancellationRequested)
            {
                messenger.Log.Warn(
                    $"{Name:@listener} waits, since {letter.Topic:@deadTopic} takes no dead letter: {exception.Message:@reason}");
                await Task.Delay(ResendingDeadLetter.After(attempt), messenger.Time, stopping).ConfigureAwait(false);
            }
        }
    }
}
