using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>The lines that Google Cloud's agents read from a container's console as structured entries.</summary>
internal static class GoogleCloudEncoder
{
    private const string Special = "logging.googleapis.com/";

    private static readonly string[] Severities = ["DEBUG", "DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL", "DEFAULT"];

    // The ids have fields of their own.
    private static readonly KeySelection ContextKeys = new([], ["traceId", "spanId"], []);

    internal static LogEncoder Create(PluginSettings settings)
    {
        string? project = settings.Text("projectId") ?? settings.Layouts.FindProperty("GOOGLE_CLOUD_PROJECT");
        var trace = new SequenceConverter(
            new LiteralConverter(string.IsNullOrEmpty(project) ? "" : $"projects/{project}/traces/"),
            new TextConverter(e => e.TraceId));

        // Error Reporting looks for a stack trace in the message.
        var message = new SequenceConverter(
            new MessageConverter(),
            JsonValues.WithException(new SequenceConverter(new LiteralConverter("\n"), StackTraceValue.ReadText(settings))));
        var service = settings.Section("serviceContext");
        var fields = new JsonObjectBuilder()
            .Add("time", JsonValues.ExactTime)
            .Add("severity", JsonValues.String(new LevelConverter(level => Severities[(int)level])))
            .Add("message", JsonValues.String(message))
            .Add("logger", JsonValues.Logger())
            .Add("thread", JsonValues.Thread)
            .AddOptional(Special + "trace", JsonValues.When(e => e.TraceId is not null, JsonValues.String(trace)))
            .AddOptional(Special + "spanId", JsonValues.SpanId)
            .AddOptional(
                Special + "trace_sampled", JsonValues.When(e => e.Activity?.Recorded == true, new LiteralConverter("true")))
            .Nest(Special + "sourceLocation", place => place
                .AddOptional("file", JsonValues.CallerFile)
                .AddOptional("line", JsonValues.String(JsonValues.CallerLine))
                .AddOptional("function", JsonValues.CallerMember))
            .Nest("serviceContext", context => context
                .AddOptional("service", JsonValues.Constant(service?.Text("service") ?? settings.Layouts.ApplicationName))
                .AddOptional("version", JsonValues.Constant(service?.Text("version"))))
            .AddOptional("event_id", JsonValues.EventNumber)
            .AddOptional("event_name", JsonValues.EventName)
            .Reserve("timestamp", "timestampSeconds", "timestampNanos", "httpRequest")
            .Reserve("stack_trace", "exception", "log", "stream");
        return JsonSettings.Finish(settings, fields.AddContext(ContextKeys).AddArguments(KeySelection.All));
    }
}
