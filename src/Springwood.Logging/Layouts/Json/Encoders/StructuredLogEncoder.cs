namespace Springwood.Logging.Layouts;

/// <summary>
/// Spring Boot's <c>StructuredLogEncoder</c>, whose <c>format</c> is <c>ecs</c>, <c>gelf</c> or <c>logstash</c>.
/// </summary>
internal static class StructuredLogEncoder
{
    internal static LogEncoder Create(PluginSettings settings)
    {
        var format = settings.RequiredText("format");
        if (format.Equals("ecs", StringComparison.OrdinalIgnoreCase))
        {
            return Ecs(settings);
        }

        if (format.Equals("gelf", StringComparison.OrdinalIgnoreCase))
        {
            return GelfEncoder.CreateSpringBoots(settings);
        }

        if (format.Length > 0 && !format.Equals("logstash", StringComparison.OrdinalIgnoreCase))
        {
            settings.Error("format", $"\"format\" of {settings.Title} is \"{format}\", but must be ecs, gelf or logstash.");
        }

        return LogstashEncoder.Create(settings);
    }

    private static LogLayout Ecs(PluginSettings settings)
    {
        var trace = StackTraceValue.Read(settings);
        var fields = new JsonObjectBuilder()
            .Add("@timestamp", JsonSettings.UtcTimestamp)
            .Nest("log", log => log.Add("level", JsonValues.Level).Add("logger", JsonValues.Logger()))
            .Nest("process", process => process
                .Add("pid", JsonValues.Constant(Environment.ProcessId))
                .Nest("thread", thread => thread.Add("name", JsonValues.Thread)))
            .Nest("service", service => service
                .AddOptional("name", JsonValues.Constant(Service("name") ?? settings.Layouts.ApplicationName))
                .AddOptional("version", JsonValues.Constant(Service("version")))
                .AddOptional("environment", JsonValues.Constant(Service("environment")))
                .Nest("node", node => node.AddOptional("name", JsonValues.Constant(Service("node-name")))))
            .Add("message", JsonValues.Message)
            .AddContext(EcsNames.Context([]))
            .AddArguments(EcsNames.Arguments)
            .Nest("error", error => error
                .AddOptional("type", JsonValues.OfException(node => node.TypeName))
                .AddOptional("message", JsonValues.OfException(node => node.Message))
                .AddOptional("stack_trace", trace))
            .Nest("ecs", ecs => ecs.Add("version", JsonValues.Constant("8.11")));
        JsonSettings.AddEventId(settings, fields, "event.code", "event.action");
        return JsonSettings.Finish(settings, fields);

        string? Service(string part) => settings.Layouts.FindProperty("logging.structured.ecs.service." + part);
    }
}
