using System.Text;

namespace Springwood.Components;

/// <summary>Calls a method for each message of a RabbitMQ topic exchange, one at a time.</summary>
/// <param name="topic">
/// The exchange. A group's queue is <c>TOPIC.GROUP</c>, or with a <see cref="RoutingKey"/>, <c>TOPIC.GROUP.KEY</c>. Both are
/// declared if they are missing.
/// </param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class RabbitListenerAttribute(string topic) : MessageListenerAttribute(RabbitMQ.RabbitBroker.Name, topic)
{
    internal const int DefaultPrefetch = 50;

    private const int LongestName = 255;

    /// <summary>
    /// The queue, if it has another name. One that exists is used as it is, and is bound only if there is a
    /// <see cref="RoutingKey"/>.
    /// </summary>
    public string? Queue { get; init; }

    /// <summary>The pattern that messages' keys must match, with RabbitMQ's <c>*</c> and <c>#</c>. By default, all do.</summary>
    public string? RoutingKey { get; init; }

    /// <summary>How many messages the broker sends ahead of the one being handled. 50 by default.</summary>
    public ushort Prefetch { get; init; } = DefaultPrefetch;

    /// <inheritdoc/>
    public override string SourceOf(string topic, string group)
    {
        // The bindings of a queue add up, so on a shared one each listener would get the keys of the others.
        string keySuffix = RoutingKey is null or "#" ? "" : "." + RoutingKey;
        string name = Queue ?? base.SourceOf(topic, group) + keySuffix;
        if (Encoding.UTF8.GetByteCount(name) > LongestName || Encoding.UTF8.GetByteCount(RoutingKey ?? "") > LongestName)
        {
            throw new FormatException($"Its queue's name and its RoutingKey can each have {LongestName} bytes.");
        }

        return name;
    }

    /// <inheritdoc/>
    protected override MessageListenerAttribute WithSettings(Func<string?, string?> fill)
    {
        if (Broadcast && Queue is not null)
        {
            throw new FormatException("A Broadcast listener has a queue of its own, and so no Queue.");
        }

        return new RabbitListenerAttribute(Topic) { Queue = fill(Queue), RoutingKey = fill(RoutingKey), Prefetch = Prefetch };
    }
}

/// <summary>Publishes to RabbitMQ. Take one from the container for any type of message.</summary>
/// <typeparam name="T">The messages' type.</typeparam>
public interface IRabbitPublisher<in T> : IMessagePublisher<T>
    where T : notnull;
