using System.ComponentModel;
using Springwood.CompilerServices;
using Springwood.OpenTelemetry;

[assembly: SpringwoodPart(typeof(OpenTelemetryLogPart))]

namespace Springwood.OpenTelemetry;

/// <summary>Registers the OpenTelemetry appender, in each application that references this package.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class OpenTelemetryLogPart : ILogPluginPart
{
    /// <inheritdoc/>
    public void Register()
    {
        LogPlugins.RegisterDefault(
            "io.opentelemetry.instrumentation.logback.appender.v1_0.OpenTelemetryAppender", OtlpAppender.Create);
        LogPlugins.RegisterDefault(OtlpAppender.ClassName, OtlpAppender.Create);
    }
}
