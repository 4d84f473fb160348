using System.Net;
using Springwood.Logging;
using Springwood.Logging.Shipping;

namespace ThirdParty;

// <snippet extending-transport>
/// <summary>Posts JSON lines to a URL. Its own settings are "url" and "token".</summary>
public sealed class HubAppender(PluginSettings settings, Uri url, string token) : ShippingAppender(settings)
{
    protected override string Target => $"the hub at {url.Host}";

    protected override LogTransport CreateTransport() => new HubTransport(url, token, SendTimeout);
}

internal sealed class HubTransport(Uri url, string token, TimeSpan timeout) : LogTransport
{
    private HttpClient? _client;

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        _client ??= new HttpClient { Timeout = timeout };
        using var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = new ReadOnlyMemoryContent(batch.Payloads) };
        request.Headers.Authorization = new("Bearer", token);
        using var response = _client.Send(request, cancellation);
        if (response.IsSuccessStatusCode)
        {
            return SendResult.Accepted;
        }

        using var body = new StreamReader(response.Content.ReadAsStream(cancellation));
        string reason = $"HTTP {(int)response.StatusCode} {body.ReadToEnd()}";
        return response.StatusCode is HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge
            ? SendResult.Rejected(reason)
            : SendResult.TryLater(reason, response.Headers.RetryAfter?.Delta);
    }

    public override void Disconnect()
    {
        _client?.Dispose();
        _client = null;
    }
}
// </snippet>
