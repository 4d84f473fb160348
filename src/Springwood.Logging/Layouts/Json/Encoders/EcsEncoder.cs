using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>The fields and settings of Elastic's <c>EcsEncoder</c>.</summary>
internal static class EcsEncoder
{
    /// <summary>All of the context, with the ids under their ECS names.</summary>
    public static KeySelection ContextKeys { get; } =
        EcsNames.Context(new() { ["traceId"] = "trace.id", ["spanId"] = "span.id" });

    internal static LogEncoder Create(PluginSettings settings)
    {
        var service = settings.Text("serviceName") ?? settings.Layouts.ApplicationName;
        var trace = StackTraceValue.ReadText(settings);
        var fields = new JsonObjectBuilder()
            .Add("@timestamp", JsonSettings.UtcTimestamp)
            .Add("log.level", JsonValues.Level)
            .Add("message", JsonValues.Message)
            .Add("ecs.version", JsonValues.Constant("1.2.0"))
            .AddOptional("service.name", JsonValues.Constant(service))
            .AddOptional("service.version", JsonValues.Constant(settings.Text("serviceVersion")))
            .AddOptional("service.environment", JsonValues.Constant(settings.Text("serviceEnvironment")))
            .AddOptional("service.node.name", JsonValues.Constant(settings.Text("serviceNodeName")))
            .AddOptional("event.dataset", JsonValues.Constant(settings.Text("eventDataset") ?? service))
            .Add("process.thread.name", JsonValues.Thread)
            .Add("log.logger", JsonValues.Logger())
            .AddOptional("error.type", JsonValues.OfException(node => node.TypeName))
            .AddOptional("error.message", JsonValues.OfException(node => node.Message))
            .AddOptional("error.stack_trace", JsonValues.WithException(
                settings.Flag("stackTraceAsArray", false) ? new Lines { Child = trace } : JsonValues.String(trace)));
        if (settings.Flag("includeOrigin", false))
        {
            fields.AddOptional("log.origin.file.name", JsonValues.CallerFile)
                .AddOptional("log.origin.file.line", JsonValues.CallerLine)
                .AddOptional("log.origin.function", JsonValues.CallerMember);
        }

        foreach (var field in settings.Sections("additionalField"))
        {
            fields.Add(field.RequiredText("key"), JsonValues.Constant(field.Text("value")));
        }

        fields.AddOptional(settings.Flag("includeMarkers", false) ? "tags" : null, JsonValues.Markers);
        JsonSettings.AddEventId(settings, fields, "event.code", "event.action");
        return JsonSettings.Finish(settings, fields.AddContext(ContextKeys).AddArguments(EcsNames.Arguments));
    }

    private sealed class Lines : CompositePatternConverter
    {
        protected override void Transform(LogEvent logEvent, ReadOnlySpan<byte> text, LogBuffer output)
        {
            output.Append((byte)'[');
            text = text.TrimEnd("\r\n"u8);
            foreach (var line in text.Split((byte)'\n'))
            {
                output.Append((byte)'"');
                var start = output.Length;
                output.Append(text[line].TrimEnd((byte)'\r'));
                output.EscapeJson(start);
                output.Append("\","u8);
            }

            JsonObjectBuilder.Closing.Write(output, (byte)']');
        }
    }
}
