namespace Springwood.Messaging;

/// <summary>A message as a broker has it.</summary>
/// <param name="Topic">Its topic.</param>
/// <param name="Key">Its key, if it has one. Messages of one key stay in order.</param>
/// <param name="Body">Its bytes, or null if it has none.</param>
/// <param name="Headers">Its id, context and trace. A broker passes them on unchanged.</param>
public sealed record BrokerMessage(string Topic, string? Key, byte[]? Body, IReadOnlyDictionary<string, string> Headers)
{
    /// <summary>The header that has the message's id.</summary>
    public const string IdHeader = "message-id";

    /// <summary>The header that has the media type of the body.</summary>
    public const string ContentTypeHeader = "content-type";

    /// <summary>Whether it is a dead letter, which must be kept though nobody listens to its topic.</summary>
    public bool IsDeadLetter { get; init; }

    /// <summary>The key as it came, where that need not be text. Its dead letter has the same.</summary>
    public byte[]? RawKey { get; init; }

    /// <summary>Where the broker has it, such as an offset. The log and its dead letter name that.</summary>
    public string? Position { get; init; }
}
