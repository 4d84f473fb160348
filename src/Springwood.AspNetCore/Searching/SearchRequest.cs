using System.Globalization;
using Springwood.History;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>What a request asks to be searched. It has no way to name a place.</summary>
/// <param name="Text">An id or a filter, as it was typed.</param>
/// <param name="Now">The time that relative ones count from.</param>
/// <param name="Zone">The zone of times that have no offset.</param>
internal sealed record SearchRequest(string Text, DateTimeOffset Now, TimeZoneInfo Zone)
{
    private const int FirstYear = 1970;
    private const int MostOffsetMinutes = 14 * 60;

    /// <summary>An id just as an event has it, in place of a text.</summary>
    public string? Id { get; init; }

    /// <summary>The time of the newest event that is wanted, so that a link shows the same on any day.</summary>
    public DateTimeOffset? End { get; init; }

    /// <exception cref="FormatException">A parameter is wrong.</exception>
    public static SearchRequest Read(IQueryCollection parameters, DateTimeOffset now)
    {
        var at = TimeIn(parameters, "at");
        return new(parameters["q"].ToString().Trim(), at ?? now, ZoneOf(parameters))
        {
            Id = parameters["id"] is [{ Length: > 0 } id] ? id : null,
            End = TimeIn(parameters, "before") ?? at,
        };
    }

    /// <exception cref="FormatException">The text is no filter.</exception>
    public HistoryQuery Filter()
    {
        var query = QueryText.Parse(Text, Now, Zone);
        return query.Until is null || End < query.Until ? query with { Until = End } : query;
    }

    private static DateTimeOffset? TimeIn(IQueryCollection parameters, string name)
    {
        if (parameters[name] is not [{ Length: > 0 } text])
        {
            return null;
        }

        bool isTime = DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time);
        return isTime && time.Year >= FirstYear
            ? time
            : throw new FormatException($"\"{name}\" must be a time such as 2027-01-31T08:00:00Z.");
    }

    // A small container has no list of zones, so the page also says how far its own is from UTC.
    private static TimeZoneInfo ZoneOf(IQueryCollection parameters)
    {
        string name = parameters["zone"].ToString();
        if (name.Length == 0)
        {
            return TimeZoneInfo.Utc;
        }

        if (name.All(c => char.IsAsciiLetterOrDigit(c) || c is '/' or '_' or '-' or '+')
            && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone))
        {
            return zone;
        }

        if (int.TryParse(parameters["offset"], CultureInfo.InvariantCulture, out int minutes)
            && minutes is >= -MostOffsetMinutes and <= MostOffsetMinutes)
        {
            return TimeZoneInfo.CreateCustomTimeZone(name, TimeSpan.FromMinutes(minutes), name, name);
        }

        throw new FormatException("\"zone\" must be a time zone such as Europe/Paris.");
    }
}
