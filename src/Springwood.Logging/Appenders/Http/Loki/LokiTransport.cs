using System.Net;
using System.Text;

namespace Springwood.Logging.Shipping;

/// <summary>
/// Puts the entries with the same labels into one stream. Loki takes the valid entries of a push that it answers with 400, and
/// ignores their repeats while the batch is halved.
/// </summary>
internal sealed class LokiTransport(HttpSettings settings, TimeSpan timeout) : HttpTransport(settings, timeout)
{
    // Its answer while an operator has blocked a tenant. It keeps nothing then.
    private const HttpStatusCode Blocked = (HttpStatusCode)260;

    private readonly Uri _url = settings.At("/loki/api/v1/push");

    private static ReadOnlySpan<byte> BeforeEntry => "},\"values\":["u8;

    private static ReadOnlySpan<byte> AfterEntry => "]}"u8;

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        Body.Clear();
        Body.Append("{\"streams\":["u8);
        var records = Enumerable.Range(0, batch.Count).Select(i => batch[i]);
        foreach (var stream in records.GroupBy(record => Encoding.UTF8.GetString(record.Span[..EntryAt(record.Span)])))
        {
            Body.Append(stream.Key);
            foreach (var record in stream)
            {
                Body.Append(record.Span[EntryAt(record.Span)..^AfterEntry.Length]);
                Body.Append(","u8);
            }

            JsonObjectBuilder.Closing.Write(Body, (byte)']');
            Body.Append("},"u8);
        }

        JsonObjectBuilder.Closing.Write(Body, (byte)']');
        Body.Append("}"u8);
        var answer = PostBody(_url, "application/json", cancellation);
        if (answer.Status == Blocked || answer is { IsSuccess: true, IsPage: true })
        {
            return answer.TryLater();
        }

        byte[] nothing = [.. "{\"streams\":[]}"u8];
        return ResultOf(answer, batch, () => Request(HttpMethod.Post, _url, nothing, "application/json", cancellation));
    }

    // Inside a label's value, the quotes would be escaped.
    private static int EntryAt(ReadOnlySpan<byte> record) => record.IndexOf(BeforeEntry) + BeforeEntry.Length;
}
