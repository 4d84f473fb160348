using System.Net;

namespace Springwood.OpenTelemetry;

/// <summary>
/// Stands between the exporter and the network: it adds the headers, and keeps the answer to each request. The exporter always
/// hears of success, since the environment can turn on retries of its own, which would double the sender's.
/// </summary>
internal sealed class AnswerWatcher(OtlpSettings settings) : DelegatingHandler(NewHandler(settings))
{
    private const int LargestAnswer = 4 * 1024 * 1024;

    private List<OtlpAnswer> _answers = [];
    private CancellationToken _cancellation;

    /// <summary>Why a request since <see cref="Begin"/> has had no answer, or null.</summary>
    public Exception? Failure { get; private set; }

    public void Begin(CancellationToken cancellation)
    {
        _answers = [];
        _cancellation = cancellation;
        Failure = null;
    }

    public List<OtlpAnswer> End() => _answers;

    protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken) =>
        SendAsync(request, cancellationToken).GetAwaiter().GetResult();

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var answers = _answers;
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _cancellation);
        try
        {
            foreach (var (name, value) in settings.Headers)
            {
                request.Headers.Remove(name);
                request.Headers.TryAddWithoutValidation(name, value);
            }

            using var response = await base.SendAsync(request, either.Token);
            await response.Content.LoadIntoBufferAsync(LargestAnswer, either.Token);
            byte[] body = await response.Content.ReadAsByteArrayAsync(either.Token);
            answers.Add(settings.IsGrpc ? OtlpAnswer.OfGrpc(response, body) : OtlpAnswer.OfHttp(response, body));
        }
        catch (Exception exception)
        {
            Failure = exception is OperationCanceledException ? new TimeoutException("No answer in time") : exception;
        }

        return Success(request);
    }

    private static HttpResponseMessage Success(HttpRequestMessage request)
    {
        var response = new HttpResponseMessage(HttpStatusCode.OK) { Version = request.Version, RequestMessage = request };
        response.Content = new ByteArrayContent([]);
        response.Content.Headers.ContentType = request.Content?.Headers.ContentType;
        response.Headers.Add("grpc-status", "0");
        response.TrailingHeaders.Add("grpc-status", "0");
        return response;
    }

    // A redirect would take the headers to another host, and a trace of each export would be noise.
    private static SocketsHttpHandler NewHandler(OtlpSettings settings) => new()
    {
        AllowAutoRedirect = false,
        ActivityHeadersPropagator = null,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        SslOptions = settings.Tls?.OptionsFor(settings.Endpoint.IdnHost) ?? new(),
    };
}
