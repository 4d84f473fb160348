using System.CommandLine;

namespace Springwood.Cli.Logs;

/// <summary>The options <c>--since</c> and <c>--until</c>.</summary>
internal sealed class TimeOptions
{
    public Option<string> Since { get; } =
        new("--since") { Description = "Only from this time on: 2h, 7d, 10:30 or 2027-01-01T10:00.", HelpName = "TIME" };

    public Option<string> Until { get; } = new("--until") { Description = "Only up to this time.", HelpName = "TIME" };

    /// <exception cref="FormatException">A time cannot be read, or the range is empty.</exception>
    public HistoryQuery AddTo(HistoryQuery query, ParseResult result, DateTimeOffset now, TimeZoneInfo zone)
    {
        if (result.GetValue(Since) is { } since)
        {
            var time = TimeOf(Since, since, now, zone);
            query = query.Since > time ? query : query with { Since = time };
        }

        if (result.GetValue(Until) is { } until)
        {
            var time = TimeOf(Until, until, now, zone);
            query = query.Until < time ? query : query with { Until = time };
        }

        return query.Since > query.Until
            ? throw new FormatException("--since is later than --until, so no event can match.")
            : query;
    }

    private static DateTimeOffset TimeOf(Option option, string text, DateTimeOffset now, TimeZoneInfo zone) =>
        QueryTimes.Parse(text.Trim(), now, zone)
        ?? throw new FormatException($"{option.Name} is \"{text}\", but must be {QueryTimes.Expected}.");
}
