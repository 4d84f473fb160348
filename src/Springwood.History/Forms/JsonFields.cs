using System.Text.Json;

namespace Springwood.History;

/// <summary>Knows where each form keeps context and arguments, and which of its fields say nothing.</summary>
internal static class JsonFields
{
    /// <summary>Whether this is logback's own shape, whose <c>message</c> is the template.</summary>
    public static bool IsLogback(JsonElement root) => root.TryGetProperty("loggerName"u8, out _);

    public static FieldList Of(JsonElement root)
    {
        var fields = new FieldList();
        bool isGelf = root.TryGetProperty("short_message"u8, out _);
        foreach (var member in root.EnumerateObject())
        {
            string name = member.Name;
            if (isGelf && name is ['_', _, ..])
            {
                fields.Add(name[1..], member.Value, isNested: false);
            }
            else if (!(isGelf && name == "version") && !IsClutter(root, name, member.Value))
            {
                Add(fields, name, member.Value);
            }
        }

        return fields;
    }

    private static bool IsClutter(JsonElement root, string name, JsonElement value) => name switch
    {
        "@version" or "level_value" or "ecs.version" or "ecs" or "@r" or "@i" or "Renderings" => true,
        "sequenceNumber" or "nanoseconds" => IsLogback(root),
        "arguments" =>
            IsLogback(root) && root.TryGetProperty("kvpList"u8, out var pairs) && pairs.ValueKind == JsonValueKind.Array
            && pairs.GetArrayLength() > 0,
        "throwable" or "Exception" => JsonExceptions.IsStructured(value),
        "EventId" => value.ValueKind == JsonValueKind.Number && value.GetRawText() == "0",
        _ => false,
    };

    private static bool IsGroup(string name) =>
        name is "mdc" or "context" or "labels" or "arguments" or "Properties" or "properties" or "eventProperties";

    private static void Add(FieldList fields, string name, JsonElement value)
    {
        bool isObject = value.ValueKind == JsonValueKind.Object;
        if (isObject && name == "context" && value.TryGetProperty("birthdate"u8, out _))
        {
            if (value.TryGetProperty("properties"u8, out var properties) && properties.ValueKind == JsonValueKind.Object)
            {
                fields.AddMembers(properties, "", isNested: true);
            }
        }
        else if (isObject && IsGroup(name))
        {
            fields.AddMembers(value, "", isNested: true);
        }
        else if (isObject && name == "State")
        {
            AddScope(fields, value);
        }
        else if (value.ValueKind == JsonValueKind.Array && name is "Scopes" or "kvpList")
        {
            foreach (var item in value.EnumerateArray())
            {
                AddItem(fields, item, isScope: name == "Scopes");
            }
        }
        else
        {
            // CLEF doubles the @ of a user's name.
            fields.Add(name is ['@', '@', ..] ? name[1..] : name, value, isNested: false);
        }
    }

    private static void AddItem(FieldList fields, JsonElement item, bool isScope)
    {
        if (item.ValueKind != JsonValueKind.Object)
        {
            fields.Add("scope", item, isNested: true);
        }
        else if (isScope)
        {
            int start = fields.Count;
            AddScope(fields, item);
            if (fields.Count > start && fields[fields.Count - 1] is { Key: "{OriginalFormat}" } template)
            {
                fields.Remove(template);
            }
        }
        else
        {
            fields.AddMembers(item, "", isNested: true);
        }
    }

    // Microsoft's console begins a scope with its ToString(), under "Message".
    private static void AddScope(FieldList fields, JsonElement scope)
    {
        bool isFirst = true;
        foreach (var member in scope.EnumerateObject())
        {
            if (!isFirst || !member.NameEquals("Message"u8))
            {
                fields.Add(member.Name, member.Value, isNested: true);
            }

            isFirst = false;
        }
    }
}
