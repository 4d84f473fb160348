namespace Springwood.Logging.Shipping;

/// <summary>A message as it comes back from a record of <see cref="RecordFormat.Messages"/>.</summary>
public sealed class StoredMessage
{
    private StoredMessage(string id, FieldReader fields)
    {
        Id = id;
        Time = new DateTimeOffset(fields.Number(), TimeSpan.Zero);
        Key = fields.Text();
        var headers = new List<KeyValuePair<string, string>>();
        while (fields.Text() is { } name)
        {
            headers.Add(new(name, fields.Text()!));
        }

        Headers = headers;
        Body = fields.Rest;
    }

    /// <summary>The record's id, which is the same in each repeat.</summary>
    public string Id { get; }

    /// <summary>The time of the event.</summary>
    public DateTimeOffset Time { get; }

    /// <summary>The key, or null.</summary>
    public string? Key { get; }

    /// <summary>The headers, in order.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Headers { get; }

    /// <summary>The encoder's output. It is valid while the batch is.</summary>
    public ReadOnlyMemory<byte> Body { get; }

    /// <summary>The messages of a batch.</summary>
    public static IReadOnlyList<StoredMessage> ReadAll(RecordBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        return [.. Enumerable.Range(0, batch.Count).Select(i => new StoredMessage(batch.IdOf(i), new FieldReader(batch[i])))];
    }
}
