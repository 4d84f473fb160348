using System.Text.Json;

namespace Springwood.Logging.Shipping;

/// <summary>
/// The usual document: ECS's fields, and users' values as text under <c>context</c> and <c>arguments</c>. An index fixes a
/// field's type when it first sees it, so no value of theirs may choose a type, and no name may reach into another's field.
/// </summary>
internal static class SearchDocument
{
    /// <summary>
    /// The fields that only some documents have are here, so that they find room in an index that is full of names.
    /// </summary>
    public const string Mappings = """
        {"date_detection":false,
         "dynamic_templates":[
          {"springwood_context":{"path_match":"context.*","mapping":{"type":"keyword","ignore_above":1024}}},
          {"springwood_arguments":{"path_match":"arguments.*","mapping":{"type":"keyword","ignore_above":1024}}}],
         "properties":{
          "@timestamp":{"type":"date"},
          "unmapped":{"type":"text"},
          "error":{"properties":{
           "type":{"type":"keyword","ignore_above":1024},"message":{"type":"text"},"stack_trace":{"type":"text"}}},
          "event":{"properties":{"code":{"type":"keyword"},"action":{"type":"keyword","ignore_above":1024}}},
          "trace":{"properties":{"id":{"type":"keyword"}}},
          "span":{"properties":{"id":{"type":"keyword"}}}}}
        """;

    private static readonly FieldRules Values =
        new(key => FieldRules.Clean(key, c => char.IsLetterOrDigit(c) || c == '-'), FieldValues.Text);

    private static readonly HashSet<string> Barest = ["@timestamp", "log.level", "level", "log.logger", "logger_name"];

    private static readonly HashSet<string> Fixed =
    [
        .. Barest, "message", "message_template", "service.name", "host.name", "process.thread.name", "error.type",
        "error.message", "error.stack_trace", "stack_trace", "trace.id", "span.id", "service.node.name", RecordId.Field,
    ];

    public static JsonLineLayout Read(PluginSettings settings)
    {
        var fields = new JsonObjectBuilder()
            .Add("@timestamp", JsonSettings.UtcTimestamp)
            .Add("log.level", JsonValues.Level)
            .Add("log.logger", JsonValues.Logger())
            .Add("message", JsonValues.Message)
            .Add("message_template", JsonValues.Template)
            .AddOptional("service.name", JsonValues.Constant(settings.Text("serviceName") ?? settings.Layouts.Service))
            .Add("process.thread.name", JsonValues.Thread)
            .AddOptional("trace.id", JsonValues.TraceId)
            .AddOptional("span.id", JsonValues.SpanId)
            .AddOptional("event.code", JsonValues.String(JsonValues.EventNumber))
            .AddOptional("event.action", JsonValues.EventName)
            .AddOptional("error.type", JsonValues.OfException(node => node.TypeName))
            .AddOptional("error.message", JsonValues.OfException(node => node.Message))
            .AddOptional("error.stack_trace", StackTraceValue.Read(settings))
            .Nest("context", context => context.AddFlat(Values with { HasArguments = false }))
            .Nest("arguments", arguments => arguments.AddFlat(Values with { HasContext = false }));
        var own = SettingPairs.Read(settings, "properties");

        // Files from Java often have a text of this name, which cannot stand beside host.name.
        fields.Add(own.Exists(pair => pair.Name == "host") ? null : "host.name", JsonValues.Constant(Environment.MachineName));
        bool hasNode = own.Exists(pair => pair.Name is "service.node" or "service.node.name");
        fields.Add(hasNode ? null : "service.node.name", JsonValues.Constant(settings.Layouts.Instance));
        foreach (var (name, pattern) in own)
        {
            fields.AddOptional(name, JsonValues.String(SettingPairs.Compile(settings, name, pattern)));
        }

        return new(fields, "");
    }

    /// <summary>For a document that its index refuses: the usual fields, and all others as one text.</summary>
    public static byte[] WithOthersAsText(ReadOnlyMemory<byte> document) => Fold(document, Fixed, "unmapped");

    /// <summary>For an index that has given one of the usual fields another type, as when its first message was a date.</summary>
    public static byte[] AllAsText(ReadOnlyMemory<byte> document) => Fold(document, Barest, "unmapped");

    /// <summary>For an index that takes no more fields.</summary>
    public static byte[] AllAsMessage(ReadOnlyMemory<byte> document) => Fold(document, Barest, "message");

    private static byte[] Fold(ReadOnlyMemory<byte> document, HashSet<string> kept, string textField)
    {
        using var output = new MemoryStream();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            foreach (var member in MembersOf(document).Where(member => kept.Contains(member.Name)))
            {
                member.WriteTo(json);
            }

            json.WriteString(textField, document.Span.TrimEnd("\r\n"u8));
            json.WriteEndObject();
        }

        return output.ToArray();
    }

    private static JsonProperty[] MembersOf(ReadOnlyMemory<byte> document)
    {
        try
        {
            var root = JsonElement.Parse(document.Span);
            return root.ValueKind == JsonValueKind.Object ? [.. root.EnumerateObject()] : [];
        }
        catch (JsonException)
        {
            return [];
        }
    }
}
