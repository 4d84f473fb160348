namespace Springwood.Logging.Shipping;

/// <summary>Posts the records as lines.</summary>
internal sealed class LinesTransport(HttpSettings settings, TimeSpan timeout, Uri url, string contentType)
    : HttpTransport(settings, timeout)
{
    /// <summary>Whether the server is known to answer with no HTML, so that a page is another's.</summary>
    public bool DistrustsPages { get; init; }

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        var answer = Post(batch.Payloads.Span is [.., (byte)'\n'] ? batch.Payloads : WithLineEnds(batch));
        return DistrustsPages && answer.IsPage && answer.IsSuccess
            ? answer.TryLater()
            : ResultOf(answer, batch, () => Post(default));

        HttpAnswer Post(ReadOnlyMemory<byte> body) => Request(HttpMethod.Post, url, body, contentType, cancellation);
    }

    private byte[] WithLineEnds(RecordBatch batch)
    {
        Body.Clear();
        for (int i = 0; i < batch.Count; i++)
        {
            Body.Append(batch[i].Span.TrimEnd((byte)'\n'));
            Body.Append((byte)'\n');
        }

        return Body.Written.ToArray();
    }
}
