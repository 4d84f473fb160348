namespace Springwood.Logging.Shipping;

/// <summary>Writes to OpenSearch or Elasticsearch. It also reads the settings of logback-elasticsearch-appender.</summary>
internal sealed class OpenSearchAppender : ShippingAppender
{
    private const string UsualIndex = "logs-%d{yyyy.MM.dd, UTC}";
    private const string NotInNames = "\\/*?\"<>| ,#:";

    private static readonly string[] JavaOnly =
    [
        "type", "sleepTime", "maxRetries", "connectTimeout", "readTimeout", "maxQueueSize", "maxBatchSize", "errorsToStderr",
        "logsToStderr", "loggerName", "errorLoggerName", "includeMdc", "authentication", "operation",
    ];

    private readonly HttpSettings _http;
    private readonly IndexSetup _setup;
    private readonly string? _pipeline;

    public OpenSearchAppender(PluginSettings settings)
        : base(settings, ReadFormat(settings))
    {
        _http = new(settings);
        _http.SetHeader("apiKey", "Authorization", settings.Text("apiKey"), "ApiKey ");
        _pipeline = settings.Text("pipeline");
        Store = settings.Flag("searchable", true) ? IndexStore.Of(_http, settings.Text("index") ?? UsualIndex) : null;
        bool isStream = settings.Flag("dataStream", false);
        if (settings.Flag("createIndex", !settings.Has("encoder") || isStream))
        {
            _setup = isStream ? IndexSetup.DataStream : IndexSetup.Index;
        }

        if (isStream && !settings.Has("index"))
        {
            settings.Error("dataStream", $"{settings.Title} needs the name of its data stream in \"index\".");
        }

        foreach (string name in JavaOnly)
        {
            settings.Ignore(name, "documents have the context, and delivery has the settings of all shipping appenders");
        }
    }

    protected override string Target => $"OpenSearch or Elasticsearch at {_http.Server}";

    protected override LogTransport CreateTransport() => new BulkTransport(_http, SendTimeout, _setup, _pipeline);

    private static MessageFormat ReadFormat(PluginSettings settings)
    {
        if (settings.Text("index") is { } name && !name.Contains('%') && !settings.IsSifted("index")
            && (name is "" or ['_' or '-' or '+', ..] || name.Any(NotInNames.Contains)))
        {
            settings.Error("index", $"{ConfigReport.Quote(name)} cannot name an index. Use letters, digits, dots and hyphens.");
        }

        int limit = RecordFormat.ReadEventSize(settings, RecordFormat.UsualLineSize);
        var body = settings.Has("encoder")
            ? LineFormat.Read(settings, limit)
            : new LineFormat(SearchDocument.Read(settings), RecordFormat.ReadIdField(settings), limit);
        return new(body, settings.Pattern("index", UsualIndex), MessageHeaders.None) { Kind = "documents" };
    }
}

/// <summary>What the appender makes on the server, before its first document goes there.</summary>
internal enum IndexSetup
{
    None,
    Index,
    DataStream,
}
