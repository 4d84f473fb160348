using System.Globalization;
using Springwood.Events;
using Springwood.History;
using Springwood.Logging.Diagnosis;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>
/// The tail's events after a given one, filtered. The page asks again and again, so nothing is ever pushed to a tab.
/// </summary>
internal sealed class EventsApi(LogEngine engine, NumberedEvents tail, TimeProvider time)
{
    private const int MostEvents = 500;

    // Numbers mean something only in one process. An instance's name may outlast a restart.
    private readonly string _run = Random.Shared.GetHexString(8, lowercase: true);

    public Task ListAsync(HttpContext context)
    {
        HistoryQuery filter;
        long after;
        try
        {
            filter = FilterOf(context.Request.Query);
            after = PlaceIn(context.Request.Query);
        }
        catch (FormatException mistake)
        {
            return JsonAnswer.RefuseAsync(context, StatusCodes.Status400BadRequest, mistake.Message);
        }

        string[][] pairs =
            [.. context.Request.Query["context"].Where(pair => !string.IsNullOrEmpty(pair)).Select(pair => pair!.Split('=', 2))];
        string page = (context.Request.PathBase + context.Request.Path).Value![..^"events".Length];
        var found = new List<LogEntry>();
        long last = tail.Last;
        long next = last;
        for (; next > after && found.Count < MostEvents && tail.Find(next) is { } candidate; next--)
        {
            var entry = MemoryHistory.EntryOf(candidate, engine);
            if (filter.Matches(entry) && Array.TrueForAll(pairs, pair => Has(candidate, pair)) && !IsOf(page, candidate))
            {
                found.Add(entry with { Fields = [.. entry.Fields.Where(field => candidate.Context.IndexOf(field.Key) >= 0)] });
            }
        }

        return JsonAnswer.WriteAsync(context, json =>
        {
            json.WriteString("run", _run);
            json.WriteShown("instance", engine.Instance);
            json.WriteNumber("last", last);
            json.WriteBoolean("hasGap", next > Math.Max(after, 0));
            json.WriteArray("events", Enumerable.Reverse(found), entry => EntryJson.Write(json, entry));
        });
    }

    private static bool Has(LogEvent logEvent, string[] pair) =>
        logEvent.GetContextText(pair[0]) is { } value && (pair.Length == 1 || value == pair[1]);

    // The page's own requests would crowd out all else.
    private static bool IsOf(string page, LogEvent logEvent) => logEvent.Level < LogLevel.Warning
        && logEvent.GetContextText("RequestPath")?.StartsWith(page, StringComparison.Ordinal) == true;

    private HistoryQuery FilterOf(IQueryCollection parameters)
    {
        var filter = SearchRequest.Read(parameters, time.GetUtcNow()).Filter();
        if (parameters["level"] is [{ Length: > 0 } name])
        {
            filter = LevelNames.TryParse(name, out var level)
                ? filter with { MinimumLevel = level }
                : throw new FormatException("\"level\" must be a level.");
        }

        return parameters["logger"].ToString() is { Length: > 0 } logger ? filter with { Logger = logger } : filter;
    }

    // Behind a load balancer any instance may answer, so the page sends its place in each that it has met.
    private long PlaceIn(IQueryCollection parameters)
    {
        string text = parameters[$"after-{_run}"] is [{ } own] ? own : parameters["after"].ToString();
        long after = 0;
        return text.Length == 0 || long.TryParse(text, CultureInfo.InvariantCulture, out after)
            ? after
            : throw new FormatException("\"after\" must be a number.");
    }
}
