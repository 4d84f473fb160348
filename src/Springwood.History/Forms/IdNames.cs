namespace Springwood.History;

/// <summary>Gives ids our keys, whatever a form calls them. Where an event has ours too, the other keeps its name.</summary>
internal static class IdNames
{
    private const string GoogleTrace = "logging.googleapis.com/trace";

    /// <summary>Our key for a field, or null if it is no id under another name.</summary>
    public static string? KeyOf(string name) => name switch
    {
        "@tr" or "trace.id" or "TraceId" or "trace_id" or "traceid" or GoogleTrace => IdKeys.Trace,
        "@sp" or "span.id" or "SpanId" or "span_id" or "spanid" or "logging.googleapis.com/spanId" => IdKeys.Span,
        "RequestId" or "request_id" or "http.request.id" => IdKeys.Request,
        "ErrorId" or "error_id" or "error.id" => IdKeys.Error,
        "RunId" or "run_id" => IdKeys.Run,
        "MessageId" or "message_id" => IdKeys.Message,
        _ => null,
    };

    public static void Rename(FieldList fields)
    {
        for (int i = 0; i < fields.Count; i++)
        {
            var field = fields[i];
            if (KeyOf(field.Key) is { } key && fields.Find(key) is null)
            {
                // Google's is "projects/NAME/traces/ID".
                field.Text = field.Key == GoogleTrace ? field.Text[(field.Text.LastIndexOf('/') + 1)..] : field.Text;
                field.Key = key;
            }
        }
    }

    public static void Rename(List<KeyValuePair<string, string>> fields)
    {
        for (int i = 0; i < fields.Count; i++)
        {
            if (KeyOf(fields[i].Key) is { } key && !fields.Exists(field => field.Key == key))
            {
                fields[i] = new(key, fields[i].Value);
            }
        }
    }
}
