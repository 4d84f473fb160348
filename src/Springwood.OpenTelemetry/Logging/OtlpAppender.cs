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

    public static Appender Create(PluginSettings settings)
    {
        // Its settings are checked even if it is off.
        var appender = new OtlpAppender(settings);
        if ((Holding("OTEL_SDK_DISABLED", "true") ?? Holding("OTEL_LOGS_EXPORTER", "none")) is not { } cause)
        {
            return appender;
        }

        // An appender with an endpoint of its own may not be what the variable was set for.
        Action<string?, string> report = settings.Has("endpoint") ? settings.Warn : settings.Note;
        report(null, $"{settings.Title} sends nothing, since the environment has {cause}.");
        return new Disabled();
    }

    protected override LogTransport CreateTransport() => new OtlpTransport(_own);

    private static string? Holding(string variable, string value) =>
        value.Equals(Environment.GetEnvironmentVariable(variable)?.Trim(), StringComparison.OrdinalIgnoreCase)
            ? $"{variable}={value}"
            : null;

    private sealed class Disabled : Appender
    {
        protected override bool IsThreadSafe => true;

        protected override void Append(LogEvent logEvent)
        {
        }
    }
}
