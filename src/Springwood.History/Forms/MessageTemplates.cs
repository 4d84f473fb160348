using System.Text;
using System.Text.Json;

namespace Springwood.History;

/// <summary>Puts an event's values into its template. Formats are not applied, and a hole with no value stays as it is.</summary>
internal static class MessageTemplates
{
    // A template may name one long value many times.
    private const int MaxLength = 1024 * 1024;

    public static string Fill(string template, JsonElement root, FieldList fields)
    {
        var text = new StringBuilder();
        var rest = template.AsSpan();
        for (int hole = 0; text.Length < MaxLength && rest.IndexOfAny('{', '}') is >= 0 and int at;)
        {
            text.Append(rest[..at]);
            rest = rest[at..];
            int end = rest[1..].IndexOfAny('{', '}') + 1;
            if (rest is ['{', '{', ..] or ['}', '}', ..])
            {
                text.Append(rest[0]);
                rest = rest[2..];
            }
            else if (rest[0] == '{' && rest[end] == '}')
            {
                text.Append(ValueOf(NameIn(rest[1..end]), hole++, root, fields) ?? rest[..(end + 1)].ToString());
                rest = rest[(end + 1)..];
            }
            else
            {
                text.Append(rest[0]);
                rest = rest[1..];
            }
        }

        return text.Append(rest).ToString();
    }

    private static string NameIn(ReadOnlySpan<char> hole) =>
        (hole.IndexOfAny(',', ':') is >= 0 and int end ? hole[..end] : hole).TrimStart("@$").ToString();

    private static string? ValueOf(string name, int hole, JsonElement root, FieldList fields)
    {
        // Logback's arguments are in the order of the holes, which in Java have no names.
        if (JsonFields.IsLogback(root) && root.TryGetProperty("arguments"u8, out var arguments)
            && arguments.ValueKind == JsonValueKind.Array && hole < arguments.GetArrayLength())
        {
            return JsonEvent.TextOf(arguments[hole]);
        }

        var owner = root.TryGetProperty("Properties"u8, out var inner) && inner.ValueKind == JsonValueKind.Object ? inner : root;
        return owner.TryGetProperty(name, out var value) ? JsonEvent.TextOf(value) : fields.Find(name)?.Text;
    }
}
