namespace Springwood.OpenTelemetry;

/// <summary>Sends each event as an OTLP log record.</summary>
internal sealed class OtlpAppender : ShippingAppender
{
    public const string ClassName = "Springwood.OtlpAppender";

    private readonly OtlpSettings _own;

    private OtlpAppender(PluginSettings settings)
        : base(settings, RecordFormat.Events(settings)) => _own = OtlpSettings.Read(settings, SendTimeout);

    protected override string Target =>
        $"OTLP over {(_own.IsGrpc ? "gRPC" : "HTTP")} to {_own.Endpoint.GetLeftPart(UriPartial.Path)}";

    public static Appender Create(PluginSettings settings) => new OtlpAppender(settings);

    protected override LogTransport CreateTransport() => new OtlpTransport(_own);
}
