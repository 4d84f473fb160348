using System.Diagnostics;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Hosting;
using Springwood.Components;
using Springwood.Context;

namespace Springwood.Messaging;

/// <summary>
/// What all publishers and listeners of a container share: the serializer, the brokers, and what goes into headers.
/// </summary>
internal sealed partial class Messenger(IServiceProvider root)
{
    public const string Section = "Springwood:Messaging";

    private const string ContextPrefix = "mdc-";
    private const int LongestValue = 256;

    private static readonly ActivitySource Activities = new("Springwood.Messaging");

    private readonly string[] _keys = ReadList(root.GetService<IConfiguration>(), "ContextKeys") ?? ["requestId"];
    private readonly string[] _textTopics = ReadList(root.GetService<IConfiguration>(), "PlainTextTopics") ?? [];

    public IConfiguration? Settings { get; } = root.GetService<IConfiguration>();

    public IMessageSerializer Serializer { get; } = SerializerOf(root);

    public ILogger Log { get; } = root.GetService<ILoggerFactory>()?.CreateLogger("Springwood.Messaging")
        ?? Loggers.Get("Springwood.Messaging");

    public IMessageOutbox? Outbox { get; } = root.GetService<IMessageOutbox>();

    public TimeProvider Time { get; } = root.GetService<TimeProvider>() ?? TimeProvider.System;

    /// <summary>The group of listeners that name none: the application's name, in the letters that a group may have.</summary>
    public string DefaultGroup
    {
        get
        {
            string? name = root.GetService<IHostEnvironment>()?.ApplicationName ?? Assembly.GetEntryAssembly()?.GetName().Name;
            return string.Concat((name ?? "").Select(c => char.IsAsciiLetterOrDigit(c) || c == '.' ? c : '-'));
        }
    }

    public static IMessageSerializer SerializerOf(IServiceProvider services) =>
        services.GetService<IMessageSerializer>() ?? new JsonMessageSerializer();

    /// <summary>The service key of the broker with a name.</summary>
    public static string KeyOf(string broker) => broker.Trim().ToUpperInvariant();

    public static InvalidOperationException NoSuchBroker(string name) => new(
        $"There is no broker {Hints.Quote(name)}. Reference the package Springwood.Kafka or Springwood.RabbitMQ, and call "
        + "AddSpringwood(). Any other broker is added with AddMessageBroker().");

    /// <summary>What the inbox knows a listener by. It outlasts a rename of the method.</summary>
    public string InboxNameOf(MessageListenerAttribute listener)
    {
        string? group = listener.Broadcast ? null : Name(listener.Group ?? DefaultGroup, "group");
        return $"{KeyOf(listener.Broker)}/{Name(listener.Topic, "topic")}/{group}";
    }

    public IMessageBroker Broker(string name) => root.GetKeyedService<IMessageBroker>(KeyOf(name)) ?? throw NoSuchBroker(name);

    /// <summary>Fills in settings, and checks that the name is one that every broker takes.</summary>
    public string Name(string text, string what) => SettingText.Fill(text, Settings) is { } name && PlainName().IsMatch(name)
        ? name
        : throw new FormatException(
            $"The {what} {Hints.Quote(text)} must be 1 to 120 letters, digits, dots, dashes or underscores.");

    /// <summary>The serializer of a topic that carries plain text, or null for any other topic.</summary>
    /// <exception cref="InvalidOperationException">Messages of the type cannot be plain text.</exception>
    public IMessageSerializer? SerializerFor(string topic, Type type)
    {
        if (!_textTopics.Contains(topic))
        {
            return null;
        }

        return type == typeof(string) || type == typeof(byte[])
            ? PlainTextSerializer.Instance
            : throw new InvalidOperationException(
                $"The topic \"{topic}\" is one of {Section}:PlainTextTopics, so its messages are strings, not "
                + $"{TypeNames.Of(type)}.");
    }

    /// <summary>Takes the content and the context now.</summary>
    public BrokerMessage Compose(string topic, string? key, object message, Type type)
    {
        var serializer = SerializerFor(topic, type == typeof(object) ? message.GetType() : type) ?? Serializer;
        var headers = new Dictionary<string, string>
        {
            [BrokerMessage.IdHeader] = Guid.NewGuid().ToString("N"),
            [BrokerMessage.ContentTypeHeader] = serializer.ContentType,
        };
        foreach (string allowed in _keys)
        {
            if (Mdc.Current.GetText(allowed) is { Length: <= LongestValue } value)
            {
                headers[ContextPrefix + allowed] = value;
            }
        }

        if (headers.ContainsKey(ContextPrefix + WorkIds.Request) && WorkIds.CurrentRun is { } run)
        {
            headers.TryAdd(ContextPrefix + WorkIds.Run, run);
        }

        // A listener has a messageId of its own, so that one is never shared.
        bool sharesId = headers.ContainsKey(ContextPrefix + WorkIds.Request) || headers.ContainsKey(ContextPrefix + WorkIds.Run);
        if (!sharesId && WorkIds.Current is { } cause)
        {
            headers.TryAdd(ContextPrefix + WorkIds.Cause, cause);
        }

        return new BrokerMessage(topic, key, message as byte[] ?? serializer.Serialize(message, type), headers);
    }

    /// <summary>Sends a message in the current trace.</summary>
    public async Task SendAsync(IMessageBroker broker, BrokerMessage message, CancellationToken cancellation)
    {
        using var activity = Activities.HasListeners()
            ? Activities.StartActivity($"send {message.Topic}", ActivityKind.Producer)
            : null;
        activity?.Describe("send", message.Topic, Short(message, BrokerMessage.IdHeader));
        var headers = new Dictionary<string, string>(message.Headers);
        if (Activity.Current is { IdFormat: ActivityIdFormat.W3C } trace)
        {
            headers["traceparent"] = trace.Id!;
        }

        if (Activity.Current?.TraceStateString is { } state)
        {
            headers["tracestate"] = state;
        }

        try
        {
            await broker.PublishAsync(message with { Headers = headers }, cancellation).ConfigureAwait(false);
        }
        catch (Exception failure) when (activity is not null)
        {
            activity.Fail(failure);
            throw;
        }

        Log.Debug($"Sent {headers[BrokerMessage.IdHeader]:@messageId} to {message.Topic:@topic}");
    }

    /// <summary>Puts a message's context into the current unit, and continues its trace.</summary>
    public Activity? Enter(BrokerMessage message)
    {
        string? cause = Short(message, ContextPrefix + WorkIds.Cause);
        Mdc.Enrich(WorkIds.Cause, WorkIds.IsPlain(cause) ? cause : null);
        string? run = Short(message, ContextPrefix + WorkIds.Run);
        Mdc.Enrich(WorkIds.Run, WorkIds.IsPlain(run) ? run : null);
        foreach (string key in _keys)
        {
            Mdc.Enrich(key, Short(message, ContextPrefix + key));
        }

        Mdc.Enrich("topic", message.Topic);
        string? id = Short(message, BrokerMessage.IdHeader);
        Mdc.Enrich("messageId", id ?? message.Position);
        if (WorkIds.Current is null)
        {
            Mdc.Enrich(WorkIds.Run, ErrorIds.Create());
        }

        return ContinuedTrace.Start(
            Activities, message.Topic, Short(message, "traceparent"), message.Headers.GetValueOrDefault("tracestate"), id);
    }

    private static string? Short(BrokerMessage message, string header) =>
        message.Headers.GetValueOrDefault(header) is { Length: > 0 and <= LongestValue } value ? value : null;

    private static string[]? ReadList(IConfiguration? settings, string name) =>
        settings?.GetSection($"{Section}:{name}") is { } keys && keys.Exists()
            ? [.. keys.AsEnumerable().Reverse().SelectMany(
                pair => (pair.Value ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))]
            : null;

    [GeneratedRegex(@"^[A-Za-z0-9._-]{1,120}\z")]
    private static partial Regex PlainName();
}
