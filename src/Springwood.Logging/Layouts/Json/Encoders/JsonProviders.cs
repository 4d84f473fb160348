namespace Springwood.Logging.Layouts;

/// <summary>The providers of logstash-logback-encoder, by element name.</summary>
internal static class JsonProviders
{
    private delegate void Provider(PluginSettings settings, JsonObjectBuilder fields);

    private static readonly Dictionary<string, Provider> Providers =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["timestamp"] = Field("@timestamp", s => JsonSettings.Timestamp(s, "pattern")),
            ["version"] = Field("@version", s => JsonSettings.Version(s, "writeAsInteger")),
            ["message"] = Field("message", SplitValue.ReadMessage),
            ["rawMessage"] = Field("raw_message", _ => JsonValues.Template),
            ["loggerName"] = Field("logger_name", JsonSettings.Logger),
            ["threadName"] = Field("thread_name", _ => JsonValues.Thread),
            ["logLevel"] = Field("level", _ => JsonValues.Level),
            ["logLevelValue"] = Field("level_value", _ => JsonValues.LevelValue),
            ["contextName"] = Field("context", s => JsonValues.Constant(s.Layouts.ContextName)),
            ["sequence"] = Field("sequence", _ => NumberConverter.Counter()),
            ["uuid"] = Field("uuid", _ =>
                JsonValues.String(JsonValues.WrittenBy((_, to) => to.AppendFormatted(Guid.NewGuid())))),
            ["stackTrace"] = Optional("stack_trace", s => StackTraceValue.Read(s, "writeAsArray")),
            ["throwableClassName"] = Optional("throwable_class", s => TypeName(s, node => node)),
            ["throwableRootCauseClassName"] = Optional("throwable_root_cause_class", s => TypeName(s, node => node.Root)),
            ["throwableMessage"] = Optional("throwable_message", _ => JsonValues.OfException(node => node.Message)),
            ["throwableRootCauseMessage"] =
                Optional("throwable_root_cause_message", _ => JsonValues.OfException(node => node.Root.Message)),
            ["callerData"] = Group((s, f) =>
                JsonSettings.AddCaller(f, (part, name) => JsonSettings.Name(s, part + "FieldName", name))),
            ["context"] = Group((s, f) => f.AddProperties(s.Layouts.ContextProperties)),
            ["mdc"] = Group(AddContext),
            ["arguments"] = Group(AddArguments),
            ["keyValuePairs"] = Group((s, f) => f.AddArguments(KeySelection.Read(s, ""))),
            ["globalCustomFields"] = (s, f) => new JsonTemplate(s, "customFields", hasPatterns: false).AddTo(f),
            ["pattern"] = (s, f) => new JsonTemplate(s, "pattern", hasPatterns: true, s.Flag("omitEmptyFields", false)).AddTo(f),
            ["nestedField"] = (s, f) => f.Nest(JsonSettings.Name(s, "fieldName", "nested"), inner => AddAll(s, inner)),
            ["tags"] = Optional("tags", _ => JsonValues.Markers),
            ["eventId"] = Optional("event_id", _ => JsonValues.EventNumber),
            ["eventName"] = Optional("event_name", _ => JsonValues.EventName),
            ["logstashMarkers"] = NoEffect("an event's marker is only a name"),
            ["jsonMessage"] = NoEffect("an event's marker is only a name"),
            ["stackHash"] = NoEffect("stack hashes are not computed"),
            ["rootStackTraceElement"] = NoEffect("the stackTrace provider has the frames"),
        };

    /// <summary>Adds the providers in a <c>providers</c> group, and those given singly as <c>provider</c>.</summary>
    public static void AddAll(PluginSettings settings, JsonObjectBuilder fields)
    {
        var providers = settings.Sections("provider")
            .SelectMany(s => IsGroup(s.Node) ? s.AllSections() : [s]);
        foreach (var provider in providers)
        {
            var node = provider.Node;
            var name = node.Class ?? (node.Is("provider") || node.Is("providers") ? node.Text : null) ?? node.Name;
            if (Providers.TryGetValue(ElementName(name), out var add))
            {
                add(provider, fields);
                continue;
            }

            provider.SkipRest();
            var hint = ConfigReport.Suggest(name, Providers.Keys) is { Length: > 0 } nearest
                ? nearest
                : " For a field of your own, use the pattern provider.";
            settings.Binding.Report.UnknownClass(node.Place, $"There is no JSON provider {ConfigReport.Quote(name)}.{hint}");
        }
    }

    private static bool IsGroup(ConfigNode node) => string.IsNullOrEmpty(node.Text)
        && node.Class is null or "net.logstash.logback.composite.loggingevent.LoggingEventJsonProviders";

    private static string ElementName(string name) => !name.StartsWith("net.logstash.logback.", StringComparison.Ordinal)
        ? name
        : name.Split('.')[^1].Replace("LoggingEvent", "").Replace("JsonProvider", "").Replace("Provider", "") switch
        {
            "FormattedTimestamp" => "timestamp",
            "LogstashVersion" => "version",
            "Nested" => "nestedField",
            var other => other,
        };

    private static Provider Field(string name, Func<PluginSettings, PatternConverter> value) =>
        (settings, fields) => fields.Add(JsonSettings.Name(settings, "fieldName", name), value(settings));

    private static Provider Optional(string name, Func<PluginSettings, PatternConverter> value) =>
        (settings, fields) => fields.AddOptional(JsonSettings.Name(settings, "fieldName", name), value(settings));

    private static Provider Group(Provider fill) =>
        (settings, fields) => fields.Nest(settings.Text("fieldName"), inner => fill(settings, inner));

    private static Provider NoEffect(string reason) => (settings, _) =>
    {
        settings.SkipRest();
        settings.Binding.Report.Note(settings.Node.Place, $"\"{settings.Node.Name}\" has no effect: {reason}.");
    };

    private static PatternConverter TypeName(PluginSettings settings, Func<ExceptionNode, ExceptionNode> pick) =>
        settings.Flag("useSimpleClassName", true)
            ? JsonValues.OfException(node => pick(node).Exception.GetType().Name)
            : JsonValues.OfException(node => pick(node).TypeName);

    private static void AddContext(PluginSettings settings, JsonObjectBuilder fields)
    {
        if (fields.Context is not null)
        {
            settings.Warn(null, "This object has the context already. Merge the two mdc providers, or give one a fieldName.");
        }

        settings.Ignore("mdcEntryWriter", "context values keep their types");
        fields.AddContext(KeySelection.Read(settings, "Mdc"));
    }

    private static void AddArguments(PluginSettings settings, JsonObjectBuilder fields)
    {
        settings.Ignore("includeNonStructuredArguments", "every argument has a name, and is written under it");
        settings.Ignore("nonStructuredArgumentsFieldPrefix", "every argument has a name, and is written under it");
        if (settings.Flag("includeStructuredArguments", true))
        {
            fields.AddArguments(KeySelection.All);
        }
    }
}
