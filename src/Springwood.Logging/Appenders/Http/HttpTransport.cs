using System.Diagnostics.CodeAnalysis;
using System.IO.Compression;
using System.Net;
using System.Net.Http.Headers;
using System.Text;

namespace Springwood.Logging.Shipping;

/// <summary>What the transports over HTTP share: one client, with the settings' headers, compression and TLS.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Disconnect closes it.")]
internal abstract class HttpTransport(HttpSettings settings, TimeSpan timeout) : LogTransport
{
    private HttpClient? _client;
    private bool _hasJustTaken;

    /// <summary>For a transport that puts a request's body together.</summary>
    protected LogBuffer Body { get; } = new();

    public override void Disconnect()
    {
        _client?.Dispose();
        _client = null;
    }

    protected HttpAnswer Request(
        HttpMethod method, Uri url, ReadOnlyMemory<byte> body, string type, CancellationToken cancellation)
    {
        bool compresses = settings.Compresses && !body.IsEmpty;
        using var request = new HttpRequestMessage(method, url);
        request.Content = new ReadOnlyMemoryContent(compresses ? Compress(body.Span) : body);
        request.Content.Headers.ContentType = MediaTypeHeaderValue.Parse(type);
        if (compresses)
        {
            request.Content.Headers.ContentEncoding.Add("gzip");
        }

        settings.AddHeaders(request);
        using var response = (_client ??= settings.Connect(timeout)).Send(request, cancellation);
        using var reader = new StreamReader(response.Content.ReadAsStream(cancellation), Encoding.UTF8);
        var pause = response.Headers.RetryAfter;
        return new(response.StatusCode, reader.ReadToEnd(), pause?.Delta ?? pause?.Date - DateTimeOffset.UtcNow);
    }

    protected HttpAnswer PostBody(Uri url, string type, CancellationToken cancellation) =>
        Request(HttpMethod.Post, url, Body.Written.ToArray(), type, cancellation);

    /// <summary>
    /// What an answer means for its batch. A server may refuse every request, as one for TLS refuses plain HTTP. So before an
    /// event is dropped, a request without events shows whether the refusal is about it.
    /// </summary>
    protected SendResult ResultOf(HttpAnswer answer, RecordBatch batch, Func<HttpAnswer> sendNothing)
    {
        var result = answer.ToResult();
        if (result.Outcome == SendOutcome.Rejected && batch.Count == 1 && !Interlocked.Exchange(ref _hasJustTaken, false)
            && sendNothing() is var probe && probe.Status == answer.Status && probe.Text == answer.Text)
        {
            return SendResult.Failed(answer.Reason);
        }

        _hasJustTaken |= result.Outcome == SendOutcome.Accepted;
        return result;
    }

    private static ReadOnlyMemory<byte> Compress(ReadOnlySpan<byte> body)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write(body);
        }

        return packed.GetBuffer().AsMemory(0, (int)packed.Length);
    }
}

/// <summary>What a server has answered.</summary>
internal sealed record HttpAnswer(HttpStatusCode Status, string Text, TimeSpan? RetryAfter)
{
    public bool IsSuccess => Status is >= HttpStatusCode.OK and < HttpStatusCode.MultipleChoices;

    /// <summary>A page comes from a proxy, as when it wants a sign-in.</summary>
    public bool IsPage => Text.Contains("<html", StringComparison.OrdinalIgnoreCase);

    public string Reason => $"HTTP {(int)Status} {Text.Trim()}".TrimEnd();

    public SendResult TryLater() => SendResult.TryLater(Reason, RetryAfter);

    /// <summary>Only a status that the body may have caused costs an event. After any other, such as 401, they wait.</summary>
    public SendResult ToResult()
    {
        if (IsSuccess)
        {
            return SendResult.Accepted;
        }

        if (Status == HttpStatusCode.InternalServerError && RetryAfter is null)
        {
            return SendResult.Failed(Reason);
        }

        bool isAboutContent =
            Status is HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge or HttpStatusCode.UnprocessableContent;
        bool isOfProxy = Status == HttpStatusCode.BadRequest && IsPage;
        return isAboutContent && !isOfProxy ? SendResult.Rejected(Reason) : TryLater();
    }
}
