using System.Text;
using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>Graylog's GELF 1.1, with the fields of logback-gelf or those of Spring Boot.</summary>
internal static class GelfEncoder
{
    // Syslog's severities.
    private static readonly string[] Severities = ["7", "7", "6", "4", "3", "2", "7"];

    private static readonly FieldRules Rules = new(NameOf, FieldValues.NumberOrText);

    internal static LogEncoder Create(PluginSettings settings)
    {
        var brief = settings.Plugin<LogLayout>("shortMessageLayout", PatternLayout.LayoutClass)
            ?? settings.Plugin<LogLayout>("shortPatternLayout", PatternLayout.LayoutClass);
        var full = settings.Plugin<LogLayout>("fullMessageLayout", PatternLayout.LayoutClass)
            ?? settings.Plugin<LogLayout>("fullPatternLayout", PatternLayout.LayoutClass);
        var fields = Start(settings.Text("originHost"), brief is null ? new MessageConverter() : TextOf(brief))
            .AddOptional("full_message", full is null ? MessageWithTrace(settings) : JsonValues.String(TextOf(full)))
            .Add(Named("loggerNameKey", "logger_name"), JsonValues.Logger())
            .Add(Named("threadNameKey", "thread_name"), JsonValues.Thread)
            .Add(If("LevelName", Named("levelNameKey", "level_name")), JsonValues.Level)
            .Add(If("RawMessage", "_raw_message"), JsonValues.Template)
            .AddOptional(If("Marker", "_marker", isOn: true), JsonValues.EventName)
            .AddOptional(If("CallerData", "_source_method_name"), JsonValues.CallerMember)
            .AddOptional(If("CallerData", "_source_file_name"), JsonValues.CallerFile)
            .AddOptional(If("CallerData", "_source_line_number"), JsonValues.CallerLine)
            .AddOptional(If("RootCauseData", "_root_cause_class_name"), JsonValues.OfException(node => node.Root.TypeName))
            .AddOptional(If("RootCauseData", "_root_cause_message"), JsonValues.OfException(node => node.Root.Message));
        foreach (string field in settings.Texts("staticField"))
        {
            if (field.Split(':', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, var value])
            {
                fields.Add(NameOf(key), JsonValues.Constant(value));
            }
            else
            {
                settings.Error("staticField", $"\"staticField\" is {ConfigReport.Quote(field)}, but must be key:value.");
            }
        }

        settings.Ignore("appendNewline", "each appender ends a message as its protocol asks");
        settings.Ignore("hostnameProvider", "the host is \"originHost\", or this machine's name");
        JsonSettings.AddInstance(settings, fields, "_");
        return Finish(settings, fields, Rules with
        {
            Values = settings.Flag("numbersAsString", false) ? FieldValues.Text : FieldValues.NumberOrText,
            HasArguments = settings.Flag("includeKeyValues", true),
            HasContext = settings.Flag("includeMdcData", true),
        });

        string Named(string setting, string usual) => NameOf(settings.Text(setting) ?? usual);

        string? If(string setting, string name, bool isOn = false) => settings.Flag("include" + setting, isOn) ? name : null;
    }

    public static LogEncoder CreateSpringBoots(PluginSettings settings)
    {
        var layouts = settings.Layouts;
        string? host = layouts.FindProperty("logging.structured.gelf.host") ?? layouts.ApplicationName;
        var fields = Start(host, new MessageConverter())
            .Add("_level_name", JsonValues.Level)
            .Add("_process_pid", JsonValues.Constant(Environment.ProcessId))
            .Add("_process_thread_name", JsonValues.Thread)
            .AddOptional("_service_version", JsonValues.Constant(layouts.FindProperty("logging.structured.gelf.service.version")))
            .Add("_log_logger", JsonValues.Logger())
            .AddOptional("full_message", MessageWithTrace(settings))
            .AddOptional("_error_type", JsonValues.OfException(node => node.TypeName))
            .AddOptional("_error_stack_trace", StackTraceValue.Read(settings))
            .AddOptional("_error_message", JsonValues.OfException(node => node.Message));
        JsonSettings.AddInstance(settings, fields, "_");
        return Finish(settings, fields, Rules);
    }

    private static string NameOf(string key) =>
        (key.StartsWith('_') ? "" : "_") + FieldRules.Clean(key, c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-');

    private static PatternConverter TextOf(LogLayout layout) => JsonValues.WrittenBy(layout.Format);

    private static PatternConverter MessageWithTrace(PluginSettings settings) => JsonValues.WithException(JsonValues.String(
        new SequenceConverter(new MessageConverter(), new LiteralConverter("\n\n"), StackTraceValue.ReadText(settings))));

    private static JsonObjectBuilder Start(string? host, PatternConverter message) => new JsonObjectBuilder()
        .Add("version", JsonValues.Constant("1.1"))
        .Add("host", JsonValues.Constant(string.IsNullOrWhiteSpace(host) ? Environment.MachineName : host))
        .Add("short_message", JsonValues.String(new NeverBlank { Child = message }))
        .Add("timestamp", JsonValues.WrittenBy(
            (e, to) => to.AppendFormatted(e.Timestamp.ToUnixTimeMilliseconds() / (decimal)TimeSpan.MillisecondsPerSecond)))
        .Add("level", new LevelConverter(level => Severities[(int)level]));

    // Graylog takes the underscore off, so a user's field could take the place of one of its own.
    private static JsonLineLayout Finish(PluginSettings settings, JsonObjectBuilder fields, FieldRules rules)
    {
        fields.AddOptional("_traceId", JsonValues.TraceId)
            .AddOptional("_spanId", JsonValues.SpanId)
            .AddOptional("_event_id", JsonValues.EventNumber)
            .Reserve("_id", "_message", "_full_message", "_source", "_timestamp", "_level", "_streams", "_" + RecordId.Field)
            .AddFlat(rules);
        return new(fields, JsonSettings.LineEnd(settings)) { IsGelf = true };
    }

    /// <summary>Graylog refuses a blank message.</summary>
    private sealed class NeverBlank : CompositePatternConverter
    {
        protected override void Transform(LogEvent logEvent, ReadOnlySpan<byte> text, LogBuffer output) =>
            output.Append(text[Ascii.Trim(text)].IsEmpty ? "(blank)"u8 : text);
    }
}
