using System.Text.Json;
using Springwood.Events;
using Springwood.History;
using Springwood.Values;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>Writes an event for the page.</summary>
internal static class EntryJson
{
    private const int LongestText = 20_000;
    private const int LongestException = 200_000;
    private const int MostFrames = 200;

    public static void Write(Utf8JsonWriter json, LogEntry entry)
    {
        json.WriteTime("time", entry.Time);
        json.WriteString("level", entry.Level is { } level ? LevelNames.Of(level) : null);
        json.WriteShown("logger", entry.Logger);
        json.WriteShown("thread", entry.Thread);
        json.WriteShown("service", entry.Service);
        json.WriteShown("instance", entry.Instance);
        json.WriteShown("message", entry.Message);
        json.WriteArray("context", entry.Fields, field =>
        {
            json.WriteShown("key", field.Key);
            json.WriteShown("value", field.Value);
        });
        if (entry.Exception is { } exception)
        {
            json.WriteString("exception", WithoutMiddle(exception));
            json.WriteArray("causes", ExceptionCauses.Read(exception), cause => WriteCause(json, cause));
        }
    }

    /// <summary>Writes text from a log. Controls that reorder text could make one line read as another.</summary>
    public static void WriteShown(this Utf8JsonWriter json, string name, string? text) =>
        json.WriteString(name, text is null ? null : Shown(text));

    public static string Shown(string text) =>
        Escaping.Escape(text.Length <= LongestText ? text : $"{text.AsSpan(0, LongestText)}… [cut]");

    public static void WriteTime(this Utf8JsonWriter json, string name, DateTimeOffset? time)
    {
        if (time is null)
        {
            json.WriteNull(name);
        }
        else
        {
            json.WriteString(name, time.Value.ToUniversalTime());
        }
    }

    // Past the limit only the application's own frames are given, since those are what a reader looks for.
    private static void WriteCause(Utf8JsonWriter json, ExceptionCause cause)
    {
        string[] frames =
            [.. cause.Frames.Take(MostFrames), .. cause.Frames.Skip(MostFrames).Where(OwnFrames.Include).Take(MostFrames)];
        json.WriteShown("type", cause.Type);
        json.WriteShown("message", cause.Message);
        json.WriteNumber("framesLeftOut", cause.Frames.Count - frames.Length);
        json.WriteArray("frames", frames, frame =>
        {
            json.WriteShown("text", frame);
            json.WriteBoolean("isOwn", OwnFrames.Include(frame));
        });
    }

    // The root cause stands at one end or the other.
    private static string WithoutMiddle(string text) => text.Length <= LongestException
        ? text
        : $"{text.AsSpan(0, LongestException / 2)}\n… [cut]\n{text.AsSpan(text.Length - (LongestException / 2))}";
}
