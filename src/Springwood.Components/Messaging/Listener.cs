using Springwood.Components;

namespace Springwood.Messaging;

/// <summary>
/// Keeps one subscription going until shutdown. An outage is one warning when it begins, and one line when it ends.
/// </summary>
internal sealed class Listener
{
    private static readonly Backoff Reconnecting =
        Backoff.Linear(TimeSpan.FromMilliseconds(250), TimeSpan.FromSeconds(5)).WithJitter(0.5, 1.5);

    private readonly Messenger _messenger;
    private readonly IMessageBroker _broker;
    private readonly BrokerSubscription _subscription;
    private readonly TaskCompletionSource _ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile int _failures;

    private Listener(
        Messenger messenger,
        IMessageBroker broker,
        IServiceProvider root,
        MessageHandler handler,
        string topic,
        string? group,
        MessageListenerAttribute attribute)
    {
        _messenger = messenger;
        _broker = broker;
        Name = handler.Name;
        _subscription = new(topic, group, attribute, handler, cause => FailingWith(cause, root), Connected);
        Source = group is null ? null : (broker, attribute.SourceOf(topic, group));
    }

    public string Name { get; }

    /// <summary>What it shares with other listeners. Null for a broadcast.</summary>
    public (IMessageBroker Broker, string Name)? Source { get; }

    public Task Ready => _ready.Task;

    /// <exception cref="InvalidOperationException">A setting is invalid.</exception>
    public static Listener Of(
        Messenger messenger, IServiceProvider root, string name, Type messageType, MessageListenerAttribute settings,
        MessageHandler.Callback call, bool takesNull = false, IMessageSerializer? serializer = null,
        Action<BrokerMessage>? take = null)
    {
        try
        {
            var broker = messenger.Broker(settings.Broker);
            string topic = messenger.Name(settings.Topic, "topic");
            var handler = new MessageHandler(messenger, broker, root)
            {
                Name = name,
                MessageType = messageType,
                TakesNull = takesNull,
                Serializer = messenger.SerializerFor(topic, messageType) ?? serializer ?? messenger.Serializer,
                Call = call,
                Take = take,
                MaxAttempts = settings.MaxAttempts > 0
                    ? settings.MaxAttempts
                    : throw new FormatException("MaxAttempts must be at least 1."),
                RetryDelay = SettingText.Length(
                    SettingText.Fill(settings.RetryDelay, messenger.Settings) ?? "", nameof(settings.RetryDelay)),
            };
            if (settings is { Broadcast: true, Group: not null })
            {
                throw new FormatException("A Broadcast listener has no Group.");
            }

            string? group = settings.Broadcast ? null : messenger.Name(settings.Group ?? messenger.DefaultGroup, "group");
            var filled = settings.WithSettings(text => SettingText.Fill(text, messenger.Settings));
            return new Listener(messenger, broker, root, handler, topic, group, filled);
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException($"{name} cannot listen. {fault.Message}");
        }
    }

    public async Task RunAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await _broker.ListenAsync(_subscription, stopping).ConfigureAwait(false);
                if (!stopping.IsCancellationRequested)
                {
                    throw new IOException($"{TypeNames.Of(_broker.GetType())}.ListenAsync has returned before it was cancelled.");
                }
            }
            catch (Exception exception) when (!stopping.IsCancellationRequested)
            {
                if (_failures++ == 0)
                {
                    _messenger.Log.Warn(
                        exception, $"{Name:@listener} cannot listen to {_subscription.Topic:@topic}, and keeps trying");
                }

                await Task.Delay(Reconnecting.After(_failures), _messenger.Time, stopping)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (Exception exception)
            {
                _messenger.Log.Debug(exception, $"{Name:@listener} has stopped");
            }
        }
    }

    // It takes any body, and its one attempt fails.
    private MessageHandler FailingWith(Exception cause, IServiceProvider root) => new(_messenger, _broker, root)
    {
        Name = Name,
        MessageType = typeof(byte[]),
        TakesNull = true,
        Call = (_, _, _, _) => ValueTask.FromException(cause),
        MaxAttempts = 1,
        RetryDelay = TimeSpan.FromSeconds(1),
    };

    private void Connected()
    {
        _ready.TrySetResult();
        if (_failures > 0)
        {
            _failures = 0;
            _messenger.Log.Info($"{Name:@listener} listens to {_subscription.Topic:@topic} again");
        }
    }
}
