using System.Text;
using System.Text.Json;

namespace Springwood.History;

/// <summary>Gives an exception as text, where a form has it as an object or as a part of the message.</summary>
internal static class JsonExceptions
{
    /// <summary>Whether a value is logback's <c>throwable</c> or ZLogger's <c>Exception</c>.</summary>
    public static bool IsStructured(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object
        && (value.TryGetProperty("className"u8, out _) || value.TryGetProperty("StackTrace"u8, out _));

    public static string? Of(JsonElement root)
    {
        if (!(root.TryGetProperty("throwable"u8, out var value) || root.TryGetProperty("Exception"u8, out value))
            || !IsStructured(value))
        {
            return null;
        }

        var text = new StringBuilder();
        Append(text, value, "", "");
        return text.ToString();
    }

    /// <summary>What GELF's full message has beyond the short one.</summary>
    public static string? After(string message, string? full) =>
        full is not null && full.StartsWith(message, StringComparison.Ordinal)
            ? full[message.Length..].TrimStart('\r', '\n')
            : full;

    /// <summary>
    /// Google Cloud has the exception in the message, from the line before the first frame or from the last line.
    /// </summary>
    public static string? SplitOff(JsonElement root, ref string message)
    {
        if (!message.Contains('\n') || !root.TryGetProperty("severity"u8, out _))
        {
            return null;
        }

        int start = ExceptionLines.StartIn(message, message.IndexOf('\n') + 1);
        string? exception = start < 0 ? null : message[start..];
        message = start < 0 ? message : message[..start].TrimEnd('\r', '\n');
        return exception;
    }

    private static void Append(StringBuilder text, JsonElement exception, string indent, string lead)
    {
        string? type = TextOf(exception, "className") ?? TextOf(exception, "Name") ?? TextOf(exception, "Type");
        text.Append(indent).Append(lead).Append(type);
        text.Append(": ").Append(TextOf(exception, "message") ?? TextOf(exception, "Message")).Append('\n');
        if (TextOf(exception, "StackTrace") is { } frames)
        {
            text.Append(frames).Append('\n');
        }

        foreach (var step in ObjectsIn(exception, "stepArray"))
        {
            text.Append(indent).Append("   at ").Append(TextOf(step, "className")).Append('.').Append(TextOf(step, "methodName"));
            string? file = TextOf(step, "fileName");
            text.Append(string.IsNullOrEmpty(file) ? "()\n" : $"() in {file}:line {TextOf(step, "lineNumber")}\n");
        }

        foreach (var other in ObjectsIn(exception, "suppressed"))
        {
            Append(text, other, indent + "\t", "Caused by: ");
        }

        if ((exception.TryGetProperty("cause"u8, out var cause) || exception.TryGetProperty("InnerException"u8, out cause))
            && IsStructured(cause))
        {
            Append(text, cause, indent, "Caused by: ");
        }
    }

    private static IEnumerable<JsonElement> ObjectsIn(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var items) && items.ValueKind == JsonValueKind.Array
            ? items.EnumerateArray().Where(item => item.ValueKind == JsonValueKind.Object)
            : [];

    private static string? TextOf(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? JsonEvent.TextOf(value) : null;
}
