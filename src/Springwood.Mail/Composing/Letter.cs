using System.Text.Json;

namespace Springwood.Mail;

/// <summary>A mail without its addresses, as it waits in a queue or a spool.</summary>
internal sealed record Letter(DateTimeOffset Date, string Subject, string Body, bool IsHtml)
{
    /// <summary>Names this format, and its version, in a spool.</summary>
    public const string Kind = "mail-1";

    public static Letter Read(ReadOnlySpan<byte> record)
    {
        var json = JsonElement.Parse(record);
        return new(
            json.GetProperty("date").GetDateTimeOffset(),
            json.GetProperty("subject").GetString()!,
            json.GetProperty("body").GetString()!,
            json.GetProperty("html").GetBoolean());
    }

    public void WriteTo(LogBuffer output)
    {
        using var json = new Utf8JsonWriter(output);
        json.WriteStartObject();
        json.WriteString("date", Date);
        json.WriteString("subject", Subject);
        json.WriteString("body", Body);
        json.WriteBoolean("html", IsHtml);
        json.WriteEndObject();
    }
}
