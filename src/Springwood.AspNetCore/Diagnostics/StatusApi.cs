using System.Globalization;
using System.Text.Json;
using Microsoft.Extensions.Hosting;
using Springwood.Components;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>The state of the application's parts, as tables of text, in which times and ids are marked.</summary>
internal sealed class StatusApi(LogEngine engine, IServiceProvider services)
{
    public Task GetAsync(HttpContext context) => JsonAnswer.WriteAsync(context, json =>
    {
        var host = services.GetRequiredService<IHostEnvironment>();
        json.WriteString("application", host.ApplicationName);
        json.WriteString("environment", host.EnvironmentName);
        json.WriteShown("instance", engine.Instance);
        WriteTable(
            json,
            "appenders",
            ["Appender", "State", "Written", "Dropped", "Failed"],
            engine.Appenders.Select(
                a => new Row(a.Fault is not null, a.Name, a.Fault ?? "writing", a.Written, a.Dropped, a.Failed)));
        WriteTable(
            json,
            "messages",
            ["Message"],
            engine.Status.Recent.Reverse().Take(20).Select(message => new Row(message.Level == StatusLevel.Error, message)));
        WriteTable(
            json,
            "schedules",
            ["Job", "Schedule", "Last run", "Outcome", "Last failure", "Its errorId", "Next run"],
            services.GetRequiredService<ScheduledJobs>().All.Select(job => new Row(
                job.LastFailure is not null,
                job.Name,
                job.Schedule,
                job.LastRun,
                job.LastOutcome,
                job.LastFailure?.Began,
                job.LastFailure,
                job.NextRun)));
        WriteTable(
            json,
            "components",
            ["Component", "Lifetime", "Started in", "Processed by", "Origin", "Conditions"],
            services.GetRequiredService<ComponentReport>().Entries.Select(entry => new Row(
                false,
                entry.Name,
                entry.IsIncluded ? entry.Lifetime : "left out",
                entry.StartTime,
                string.Join(", ", entry.ProcessedBy),
                entry.Origin,
                string.Join("; ", entry.Reasons))));
    });

    private static void WriteTable(Utf8JsonWriter json, string name, string[] columns, IEnumerable<Row> rows)
    {
        json.WriteStartObject(name);
        json.WriteTexts("columns", columns);
        json.WriteArray("rows", rows, row =>
        {
            json.WriteBoolean("isBad", row.IsBad);
            json.WriteTexts("cells", row.Cells.Select(cell => cell switch
            {
                long count => count.ToString("N0", CultureInfo.InvariantCulture),
                DateTimeOffset time => time.UtcDateTime.ToString("O", CultureInfo.InvariantCulture),
                JobFailure failure => failure.ErrorId,
                TimeSpan duration => FormattableString.Invariant($"{duration.TotalMilliseconds:N1} ms"),
                _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
            }));
            json.WriteTexts("kinds", row.Cells.Select(cell => cell switch
            {
                DateTimeOffset => "time",
                JobFailure => "id",
                _ => null,
            }));
        });
        json.WriteEndObject();
    }

    private sealed record Row(bool IsBad, params object?[] Cells);
}
