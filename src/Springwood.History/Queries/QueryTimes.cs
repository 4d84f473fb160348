using System.Globalization;

namespace Springwood.History;

/// <summary>Reads a time as a user types it: how long ago, such as <c>2h</c> or <c>1h30m</c>, or a date and time.</summary>
internal static class QueryTimes
{
    public const string Expected = "a time such as 2h, 7d, 10:30 or 2027-01-01T10:00";

    private static readonly string[] TimesOfDay = ["H:mm", "H:mm:ss", "H:mm:ss.FFFFFFF"];

    public static DateTimeOffset? Parse(string text, DateTimeOffset now, TimeZoneInfo zone)
    {
        if (text == "now")
        {
            return now;
        }

        if (SecondsIn(text) is { } seconds)
        {
            return seconds < (now - DateTimeOffset.MinValue.AddDays(1)).TotalSeconds ? now.AddSeconds(-seconds) : null;
        }

        if (TimeOnly.TryParseExact(text, TimesOfDay, CultureInfo.InvariantCulture, DateTimeStyles.None, out _))
        {
            string today = TimeZoneInfo.ConvertTime(now, zone).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
            return LogTimes.Parse($"{today} {text}", zone);
        }

        // A bare number has no unit, and is more likely a slip than milliseconds since 1970.
        return text.AsSpan().ContainsAnyExceptInRange('0', '9') ? LogTimes.Parse(text, zone) : null;
    }

    private static double? SecondsIn(ReadOnlySpan<char> text)
    {
        double? total = null;
        while (!text.IsEmpty)
        {
            int end = text.IndexOfAny("smhdw");
            if (end < 0
                || !double.TryParse(text[..end], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double count))
            {
                return null;
            }

            total = total.GetValueOrDefault() + (count * UnitOf(text[end]).TotalSeconds);
            text = text[(end + 1)..];
        }

        return total;
    }

    private static TimeSpan UnitOf(char letter) => letter switch
    {
        's' => TimeSpan.FromSeconds(1),
        'm' => TimeSpan.FromMinutes(1),
        'h' => TimeSpan.FromHours(1),
        'd' => TimeSpan.FromDays(1),
        _ => TimeSpan.FromDays(7),
    };
}
