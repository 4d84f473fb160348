namespace Springwood.Messaging;

/// <summary>
/// One kind of broker. It only moves bytes: serializing, context, retries, dead letters and forwarding are the same for each
/// kind. Register it with <c>AddMessageBroker</c>.
/// </summary>
public interface IMessageBroker
{
    /// <summary>Sends a message, and ends when the broker has confirmed it. Several calls may be under way at once.</summary>
    /// <exception cref="MessageTooLargeException">The broker will never take a dead letter of this size.</exception>
    Task PublishAsync(BrokerMessage message, CancellationToken cancellationToken);

    /// <summary>
    /// Connects, calls <see cref="BrokerSubscription.Connected"/>, and then hands over each message and acknowledges it, until
    /// the token is cancelled. If it throws or returns before that, it is called again after a pause.
    /// </summary>
    Task ListenAsync(BrokerSubscription subscription, CancellationToken cancellationToken);
}
