using System.Text.Json;
using Springwood.History;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>Writes a timeline for the page. Offsets and lengths are milliseconds, from the start of its first step.</summary>
internal static class TimelineJson
{
    public static void Write(Utf8JsonWriter json, Timeline timeline)
    {
        var start = timeline.Steps[0].Start;
        json.WriteTime("start", start);
        json.WriteNumber("length", Between(start, timeline.Steps.Max(step => step.End)));
        json.WriteArray("units", timeline.Units, unit =>
        {
            json.WriteShown("service", unit.Service);
            json.WriteShown("instance", unit.Instance);
            json.WriteString("key", unit.Key);
            json.WriteShown("id", unit.Id);
            json.WriteNumber("offset", Between(start, unit.Steps[0].Start));
            json.WriteNumber("length", Between(unit.Steps[0].Start, unit.Steps.Max(step => step.End)));
            json.WriteBoolean("hasFailed", unit.Steps.Exists(step => step.Entry.Level >= LogLevel.Error));
        });
        json.WriteArray("events", timeline.Steps, step =>
        {
            EntryJson.Write(json, step.Entry);
            json.WriteNumber("unit", step.Unit);
            json.WriteNumber("offset", Between(start, step.Start));
            if (step.Wait is { } wait)
            {
                json.WriteStartObject("wait");
                json.WriteShown("kind", wait.Kind);
                json.WriteShown("what", wait.What);
                json.WriteNumber("length", wait.Milliseconds);
                json.WriteBoolean("hasFailed", wait.HasFailed);
                json.WriteEndObject();
            }
        });
    }

    private static double Between(DateTimeOffset start, DateTimeOffset end) => Math.Round((end - start).TotalMilliseconds, 3);
}
