using System.Text.Json;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>Answers with one JSON object, which no cache keeps and no browser takes for a page.</summary>
internal static class JsonAnswer
{
    public static async Task WriteAsync(HttpContext context, Action<Utf8JsonWriter> members, string type = "application/json")
    {
        SetHeaders(context.Response, type);
        await using var json = new Utf8JsonWriter(context.Response.Body);
        json.WriteStartObject();
        members(json);
        json.WriteEndObject();
    }

    public static void SetHeaders(HttpResponse response, string type)
    {
        response.ContentType = type;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
    }

    public static Task RefuseAsync(HttpContext context, int status, string reason)
    {
        context.Response.StatusCode = status;
        return WriteAsync(
            context,
            json =>
            {
                json.WriteNumber("status", status);
                json.WriteString("detail", reason);
            },
            "application/problem+json");
    }

    public static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> members)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string?> texts)
    {
        json.WriteStartArray(name);
        foreach (string? text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }
}
