namespace Springwood.Logging.Shipping;

/// <summary>Posts CLEF to Seq.</summary>
internal sealed class SeqAppender : ShippingAppender
{
    public const string EncoderClass = "Springwood.ClefEncoder";

    private const string OlderPath = "/api/events/raw";

    // Seq refuses an event over 256KB, unless its limit is raised.
    private const int UsualEventSize = 250 * 1024;

    private readonly HttpSettings _http;

    public SeqAppender(PluginSettings settings)
        : base(settings, ReadFormat(settings))
    {
        _http = new(settings);
        _http.SetHeader("apiKey", "X-Seq-ApiKey", settings.Text("apiKey"));
    }

    protected override string Target => $"Seq at {_http.Server}";

    protected override LogTransport CreateTransport()
    {
        var url = _http.Url.AbsolutePath.EndsWith(OlderPath, StringComparison.Ordinal) ? _http.Url : _http.At("/ingest/clef");
        return new LinesTransport(_http, SendTimeout, url, "application/vnd.serilog.clef") { DistrustsPages = true };
    }

    private static LineFormat ReadFormat(PluginSettings settings)
    {
        var format = LineFormat.Read(settings, RecordFormat.ReadEventSize(settings, UsualEventSize), EncoderClass);
        format.Kind = "clef";
        if (format.Encoder is PatternLayout)
        {
            settings.Error(null, $"{settings.Title} sends CLEF, so it takes no pattern.");
        }

        return format;
    }
}
