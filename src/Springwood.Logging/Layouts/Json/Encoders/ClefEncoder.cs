using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>The compact log event format of Serilog and Seq.</summary>
internal static class ClefEncoder
{
    private static readonly FieldRules Rules = new(key => key.StartsWith('@') ? "@" + key : key, FieldValues.Typed);

    // An event with no level is Information.
    private static readonly string?[] Levels = ["Verbose", "Debug", null, "Warning", "Error", "Fatal", null];

    internal static LogEncoder Create(PluginSettings settings)
    {
        var fields = new JsonObjectBuilder()
            .Add("@t", JsonValues.ExactTime)
            .Add("@mt", JsonValues.Text(TemplateOf))
            .Add(settings.Flag("includeMessage", true) ? "@m" : null, JsonValues.Message)
            .AddOptional("@l", JsonValues.Text(e => Levels[(int)e.Level]))
            .AddOptional("@x", StackTraceValue.Read(settings))
            .AddOptional("@tr", JsonValues.TraceId)
            .AddOptional("@sp", JsonValues.SpanId)
            .Add("SourceContext", JsonValues.Logger())
            .Nest("EventId", id => id.AddOptional("Id", JsonValues.EventNumber).AddOptional("Name", JsonValues.EventName))
            .AddOptional("Application", JsonValues.Constant(settings.Layouts.ApplicationName))
            .AddProperties(settings.Layouts.ContextProperties);
        new JsonTemplate(settings, "customFields", hasPatterns: false).AddTo(fields);
        return JsonSettings.Finish(settings, fields.AddFlat(Rules));
    }

    // Braces in plain text must not become holes, which a reader would fill from the context.
    private static string TemplateOf(LogEvent logEvent) => logEvent.Interpolated?.ForeignText
        ?? (logEvent.ArgumentCount > 0 ? logEvent.Template : logEvent.Message.Replace("{", "{{").Replace("}", "}}"));
}
