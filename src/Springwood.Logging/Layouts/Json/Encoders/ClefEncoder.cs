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
        var fields = new JsonObjectBuilder();
        fields.Add("@t", JsonValues.ExactTime)
            .Add("@mt", JsonValues.Text(e => TemplateOf(e, fields.Names)))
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

    // A reader fills each hole from the field of its name. Where that is not the argument, the message stands as plain text.
    private static string TemplateOf(LogEvent logEvent, IReadOnlySet<string> fixedNames)
    {
        int count = logEvent.ArgumentCount;
        bool areNamesOwn = count > 0 || logEvent.Interpolated is not null;
        for (int i = 0; i < count && areNamesOwn; i++)
        {
            string name = logEvent.ArgumentName(i);
            areNamesOwn = !fixedNames.Contains(name);
            for (int earlier = 0; earlier < i; earlier++)
            {
                areNamesOwn &= logEvent.ArgumentName(earlier) != name;
            }
        }

        return areNamesOwn
            ? logEvent.Interpolated?.ForeignText ?? logEvent.Template
            : logEvent.Message.Replace("{", "{{").Replace("}", "}}");
    }
}
