using System.Text.Json;
using Springwood.History;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>The Errors view: the failures that a filter matches, grouped by cause.</summary>
internal sealed class ErrorSearch : Search
{
    private const int MostShown = 200;

    // What came before the range tells whether a group is new.
    private static readonly TimeSpan LookBack = TimeSpan.FromDays(7);

    private readonly HistoryQuery _query;
    private readonly ErrorGroups _groups;
    private readonly DateTimeOffset _end;

    /// <exception cref="FormatException">The text is no filter.</exception>
    public ErrorSearch(HistoryReach reach, SearchRequest request)
        : base(reach, request)
    {
        var asked = request.Filter();
        _end = asked.Until ?? request.Now;
        var earliest = new DateTimeOffset(Math.Max(_end.UtcTicks - LookBack.Ticks, 0), TimeSpan.Zero);
        _groups = new(asked.Since);
        _query = asked with
        {
            MinimumLevel = asked.MinimumLevel ?? LogLevel.Error,
            Since = asked.Since is null || asked.Since < earliest ? asked.Since : earliest,
        };
    }

    public override Task RunAsync(CancellationToken cancellation) =>
        CollectAsync(Reach.Events.SearchAsync(_query, Progress, cancellation), _groups.Add);

    protected override IEnumerable<string> WriteResults(Utf8JsonWriter json)
    {
        if (_query.Since is not null)
        {
            _groups.Cover(_end);
        }

        var groups = _groups.Sorted(_end);
        json.WriteString("kind", "errors");
        json.WriteNumber("periodMinutes", _groups.Period.TotalMinutes);
        json.WriteArray("groups", groups.Take(MostShown), group => Write(json, group));
        long others = _groups.Ungrouped + groups.Skip(MostShown).Sum(group => group.Count);
        return others == 0 ? [] : [$"{others:N0} failures have causes beyond these {MostShown}. Narrow the filter to see them."];
    }

    private void Write(Utf8JsonWriter json, ErrorGroup group)
    {
        json.WriteShown("service", group.Service);
        json.WriteShown("type", group.Type);
        json.WriteShown("message", group.Message);
        json.WriteShown("line", group.Line);
        json.WriteShown("template", group.Template);
        json.WriteShown("logger", group.Logger);
        json.WriteTexts("frames", group.Frames.Select(EntryJson.Shown));
        json.WriteNumber("count", group.Count);
        json.WriteTime("first", group.First);
        json.WriteTime("last", group.Last);
        json.WriteBoolean("isNew", ErrorGroups.IsNew(group, _end));
        json.WriteTexts("examples", group.Examples.Select(EntryJson.Shown));
        json.WriteArray("shared", group.Shared, shared =>
        {
            json.WriteShown("key", shared.Key);
            json.WriteShown("value", shared.Value);
            json.WriteNumber("count", shared.Count);
        });
        json.WriteStartArray("chart");
        Array.ForEach(_groups.ChartOf(group), json.WriteNumberValue);
        json.WriteEndArray();
    }
}
