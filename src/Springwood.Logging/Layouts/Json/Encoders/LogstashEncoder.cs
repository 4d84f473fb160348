namespace Springwood.Logging.Layouts;

/// <summary>The fields, order and settings of logstash-logback-encoder's <c>LogstashEncoder</c>.</summary>
internal static class LogstashEncoder
{
    internal static LogEncoder Create(PluginSettings settings)
    {
        var names = settings.Section("fieldNames");
        var isShort = names?.KnownClass("LogstashFieldNames", "ShortenedFieldNames") == "ShortenedFieldNames";
        var fields = new JsonObjectBuilder()
            .Add(Name("timestamp", "@timestamp"), JsonSettings.Timestamp(settings, "timestampPattern"))
            .Add(Name("version", "@version"), JsonSettings.Version(settings, "writeVersionAsInteger"))
            .Add(Name("message", "message"), SplitValue.ReadMessage(settings))
            .Add(Name("logger", isShort ? "logger" : "logger_name"), JsonSettings.Logger(settings))
            .Add(Name("thread", isShort ? "thread" : "thread_name"), JsonValues.Thread)
            .Add(Name("level", "level"), JsonValues.Level)
            .Add(Name("levelValue", isShort ? "levelVal" : "level_value"), JsonValues.LevelValue)
            .AddOptional(
                Name("stackTrace", isShort ? "stacktrace" : "stack_trace"),
                StackTraceValue.Read(settings, "writeStackTraceAsArray"));

        string? tags = Name("tags", "tags");
        fields.AddOptional(settings.Flag("includeTags", false) ? tags : null, JsonValues.Markers);
        JsonSettings.AddEventId(settings, fields);

        var (contextKeys, argumentKeys) = (KeySelection.Read(settings, "Mdc"), KeySelection.Read(settings, "KeyValue"));
        var hasArguments = settings.Flag("includeStructuredArguments", true) & settings.Flag("includeKeyValuePairs", true);
        Group(settings.Flag("includeCallerData", settings.Flag("includeCallerInfo", false)), "caller", isShort, AddCaller);
        Group(settings.Flag("includeContext", true), "context", false, f => f.AddProperties(settings.Layouts.ContextProperties));
        Group(settings.Flag("includeMdc", true), "mdc", false, f => f.AddContext(contextKeys));
        var argumentsSetting = names?.Has("keyValuePair") == true ? "keyValuePair" : "arguments";
        Group(hasArguments, argumentsSetting, false, f => f.AddArguments(argumentKeys));
        new JsonTemplate(settings, "customFields", hasPatterns: false).AddTo(fields);
        JsonProviders.AddAll(settings, fields);

        settings.Ignore("mdcEntryWriter", "context values keep their types");
        settings.Ignore("includeNonStructuredArguments", "every argument has a name, and is written under it");
        settings.Ignore("nonStructuredArgumentsFieldPrefix", "every argument has a name, and is written under it");
        settings.Ignore("enableContextMap", "every argument has a name, and is written under it");
        settings.Ignore("findAndRegisterJacksonModules", "Jackson is not used");
        return JsonSettings.Finish(settings, fields);

        string? Name(string setting, string fallback) => JsonSettings.Name(names, setting, fallback);

        void AddCaller(JsonObjectBuilder target) => JsonSettings.AddCaller(
            target, (part, fallback) => Name($"caller{char.ToUpperInvariant(part[0])}{part[1..]}", isShort ? part : fallback));

        void Group(bool isOn, string setting, bool isNested, Action<JsonObjectBuilder> fill)
        {
            // A group that is off is still filled, so that its settings count as known.
            var name = Name(setting, isNested ? setting : "");
            (isOn && name is not null ? fields : new JsonObjectBuilder()).Nest(name, fill);
        }
    }
}
