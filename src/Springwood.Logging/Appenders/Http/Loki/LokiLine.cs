namespace Springwood.Logging.Shipping;

/// <summary>Reads how the line of an entry is made: by an encoder or a pattern, or by Loki4j's <c>message</c>.</summary>
internal static class LokiLine
{
    private const string UsualPattern = "%msg%n%ex";

    public static LogEncoder Read(PluginSettings settings, PluginSettings? format)
    {
        if ((settings.Section("message") ?? format?.Section("message")) is not { } message)
        {
            return EncoderSettings.Read(settings, UsualPattern, out _);
        }

        return message.Node.Class == "com.github.loki4j.logback.JsonLayout"
            ? ReadJson(message)
            : settings.Binding.Create<LogEncoder>(message, PatternLayout.LayoutClass)
                ?? PatternLayout.Compile(UsualPattern, settings.Layouts);
    }

    private static JsonLineLayout ReadJson(PluginSettings layout)
    {
        var fields = new JsonObjectBuilder();
        Add("timestamp", "timestamp_ms", _ => JsonValues.EpochMilliseconds);
        Add("loggerName", "logger_name", own => JsonValues.Logger(own?.Number("targetLength", -1, min: -1) ?? -1));
        Add("logLevel", "level", _ => JsonValues.Level);
        Add("threadName", "thread_name", _ => JsonValues.Thread);
        Add("message", "message", _ => JsonValues.Message);
        Add("stackTrace", "stack_trace", own => StackTraceValue.Read(own ?? layout));
        AddGroup("mdc", keys => fields.AddContext(keys));
        AddGroup("kvp", keys => fields.AddArguments(keys));
        return new(fields, "");

        void Add(string provider, string usualName, Func<PluginSettings?, PatternConverter> value)
        {
            var own = layout.Section(provider);
            string name = own?.Text("fieldName") ?? usualName;
            fields.AddOptional(own?.Flag("enabled", true) == false ? null : name, value(own));
        }

        void AddGroup(string provider, Action<KeySelection> add)
        {
            var own = layout.Section(provider);
            string prefix = own?.Text("prefix") ?? own?.Text("fieldName") ?? provider + "_";
            prefix = own?.Flag("noPrefix", false) == true ? "" : prefix;
            var keys = new KeySelection([.. own?.Texts("include") ?? []], [.. own?.Texts("exclude") ?? []], [])
            {
                Escape = key => FieldNames.Variant(prefix, key, 1),
            };
            if (own?.Flag("enabled", true) != false)
            {
                add(keys);
            }
        }
    }
}
