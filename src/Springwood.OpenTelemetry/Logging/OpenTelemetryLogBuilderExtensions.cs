using Springwood.OpenTelemetry;

namespace Springwood;

/// <summary>Adds the OpenTelemetry appender to a configuration in C#.</summary>
public static class OpenTelemetryLogBuilderExtensions
{
    /// <summary>Sends OTLP to an endpoint, or with none to the one that <c>OTEL_EXPORTER_OTLP_ENDPOINT</c> names.</summary>
    public static ShippingBuilder Otlp(this LogBuilder log, string? endpoint = null)
    {
        ArgumentNullException.ThrowIfNull(log);
        new OpenTelemetryLogPart().Register();
        var appender = log.Ship("otlp", OtlpAppender.ClassName);
        return endpoint is null ? appender : appender.Set("endpoint", endpoint);
    }
}
