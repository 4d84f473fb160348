namespace Springwood.Logging.Shipping;

/// <summary>Pushes to Loki. It reads our settings, and those of Loki4j 1 and 2.</summary>
internal sealed class LokiAppender : ShippingAppender
{
    // Loki refuses a line over 256KB, unless its limit is raised.
    private const int UsualEventSize = 250 * 1024;

    private static readonly string[] Loki4jDelivery =
    [
        "batch", "batchMaxItems", "batchMaxBytes", "batchTimeoutMs", "sendQueueMaxBytes", "maxRetries", "minRetryBackoffMs",
        "maxRetryBackoffMs", "maxRetryJitterMs", "dropRateLimitedBatches", "internalQueuesCheckTimeoutMs", "useDirectBuffers",
        "drainOnStop", "connectionTimeoutMs", "requestTimeoutMs", "useProtobufApi", "sender", "metricsEnabled", "verbose",
    ];

    private readonly HttpSettings _http;

    public LokiAppender(PluginSettings settings)
        : base(settings, ReadFormat(settings))
    {
        var inner = settings.Section("http");
        _http = new(settings, inner);
        _http.SetHeader("tenant", "X-Scope-OrgID", settings.Text("tenant") ?? inner?.Text("tenantId"));
        if (inner?.Section("auth") is { } login)
        {
            _http.ReadLogin(login);
        }

        foreach (string name in Loki4jDelivery)
        {
            settings.Ignore(name, "batches, retries and the queue have the settings of all shipping appenders");
            inner?.Ignore(name, "batches, retries and the queue have the settings of all shipping appenders");
        }
    }

    protected override string Target => $"Loki at {_http.Server}";

    protected override LogTransport CreateTransport() => new LokiTransport(_http, SendTimeout);

    private static LineFormat ReadFormat(PluginSettings settings) =>
        new(LokiStream.Read(settings), idField: null, RecordFormat.ReadEventSize(settings, UsualEventSize)) { Kind = "loki" };
}
