namespace Springwood.Logging.Layouts;

/// <summary>The fields and switches of logback-contrib's <c>JsonLayout</c>.</summary>
internal static class ContribJsonLayout
{
    internal static LogLayout Create(PluginSettings settings)
    {
        var formatter = settings.Section("jsonFormatter");
        formatter?.KnownClass("JacksonJsonFormatter");
        if (!settings.Flag("appendLineSeparator", true))
        {
            settings.Warn("appendLineSeparator", $"{settings.Title} always ends each event's line. Remove this setting.");
        }

        var time = JsonSettings.Timestamp(settings, "timestampFormat", "timestampFormatTimezoneId", "[UNIX_TIMESTAMP_AS_STRING]");
        var fields = new JsonObjectBuilder()
            .Add(If("Timestamp", "timestamp"), time)
            .Add(If("Level", "level"), JsonValues.Level)
            .Add(If("ThreadName", "thread"), JsonValues.Thread)
            .AddOptional(If("MDC", "mdc"), new JsonObjectBuilder().AddContext(KeySelection.All).Build())
            .Add(If("LoggerName", "logger"), JsonValues.Logger())
            .Add(If("FormattedMessage", "message"), JsonValues.Message)
            .Add(If("Message", "raw-message", isOn: false), JsonValues.Template)
            .Add(If("ContextName", "context"), JsonValues.Constant(settings.Layouts.ContextName))
            .AddOptional(If("Exception", "exception"), StackTraceValue.Read(settings));
        JsonSettings.AddInstance(settings, fields);
        return formatter?.Flag("prettyPrint", false) == true
            ? new DecoratedJsonLayout(
                new JsonLineLayout(fields, ""), new JsonRewriter(new JsonMasks(), true), null, null, Environment.NewLine)
            : new JsonLineLayout(fields, Environment.NewLine);

        string? If(string setting, string name, bool isOn = true) => settings.Flag("include" + setting, isOn) ? name : null;
    }
}
