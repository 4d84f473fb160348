using System.Text.Json;
using Springwood.History;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>The search box: the story of an id, or the newest events that a filter matches.</summary>
internal sealed class EventSearch : Search
{
    private readonly IReadOnlyList<string>? _ids;
    private readonly HistoryQuery? _filter;
    private readonly StoryEvents _story = new();
    private readonly NewestEvents _newest;

    /// <exception cref="FormatException">The text is neither an id nor a filter.</exception>
    public EventSearch(HistoryReach reach, SearchRequest request)
        : base(reach, request)
    {
        _newest = new(Progress);
        _ids = request.Id is { } id ? [id] : QueryText.IdsIn(request.Text);
        _filter = _ids is null ? request.Filter() : AsText(request);
    }

    public override async Task RunAsync(CancellationToken cancellation)
    {
        if (_ids is not null)
        {
            await CollectAsync(StorySearch.FindAsync(Reach.Stories, _ids, Progress, cancellation), _story.Add);
        }

        if (_filter is not null && _story.Entries.Count == 0)
        {
            await CollectAsync(Reach.Events.SearchAsync(_filter, Progress, cancellation), _newest.Add);
        }
    }

    protected override IEnumerable<string> WriteResults(Utf8JsonWriter json)
    {
        if (_story.Entries.Count > 0)
        {
            var timeline = new Timeline(_story.Entries);
            json.WriteString("kind", "story");
            TimelineJson.Write(json, timeline);
            return timeline.Gaps().Concat(Losses(timeline.Units.Select(unit => unit.Id).OfType<string>()));
        }

        json.WriteString("kind", "events");
        json.WriteBoolean("hasMore", _newest.HasMore);
        json.WriteArray("events", _newest.NewestFirst, entry => EntryJson.Write(json, entry));
        return Losses(_ids ?? []);
    }

    // A single word may be an id or a word of a message.
    private static HistoryQuery? AsText(SearchRequest request)
    {
        try
        {
            return request.Filter() is { Texts.Count: > 0 } filter ? filter : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private IEnumerable<string> Losses(IEnumerable<string> ids)
    {
        if (_story.LeftOut > 0)
        {
            yield return $"{_story.LeftOut:N0} more events do not fit on the page. "
                + "\"springwood find --id\" prints all that a file has.";
        }

        if (ids.Any(Reach.HasLostSomeOf))
        {
            yield return "Newer events have pushed some of this work's out of memory, and no log is searched that has them.";
        }
    }
}
