using System.Net.Http.Headers;

namespace Springwood.Logging.Shipping;

/// <summary>Posts batches to any URL, as lines or as a JSON array.</summary>
internal sealed class HttpAppender : ShippingAppender
{
    private readonly HttpSettings _http;
    private readonly BodyFormat _body;
    private readonly string _contentType;

    public HttpAppender(PluginSettings settings)
        : base(settings)
    {
        _http = new(settings);
        _body = settings.Choice("format", BodyFormat.Lines);
        string usualType = Format.IsJson ? "application/x-ndjson" : "text/plain";
        _contentType = settings.Text("contentType") ?? (_body == BodyFormat.Array ? "application/json" : usualType);
        if (!MediaTypeHeaderValue.TryParse(_contentType, out _))
        {
            settings.Error("contentType", $"\"contentType\" of {settings.Title} must be a media type such as application/json.");
        }

        if (_body == BodyFormat.Array && Format.Encoder is PatternLayout)
        {
            settings.Error("format", $"{settings.Title} sends an array, so it needs a JSON encoder in place of its pattern.");
        }
    }

    private enum BodyFormat
    {
        Lines,
        Array,
    }

    protected override string Target => $"HTTP to {_http.Server}";

    protected override LogTransport CreateTransport() => _body == BodyFormat.Array
        ? new ArrayTransport(_http, SendTimeout, _contentType)
        : new LinesTransport(_http, SendTimeout, _http.Url, _contentType);

    private sealed class ArrayTransport(HttpSettings settings, TimeSpan timeout, string contentType)
        : HttpTransport(settings, timeout)
    {
        private readonly Uri _url = settings.Url;

        public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
        {
            Body.Clear();
            for (int i = 0; i < batch.Count; i++)
            {
                Body.Append(i == 0 ? "["u8 : ","u8);
                Body.Append(batch[i].Span.TrimEnd("\r\n"u8));
            }

            Body.Append("]"u8);
            var answer = PostBody(_url, contentType, cancellation);
            return ResultOf(answer, batch, () => Request(HttpMethod.Post, _url, "[]"u8.ToArray(), contentType, cancellation));
        }
    }
}
