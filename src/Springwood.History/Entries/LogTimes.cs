using System.Globalization;

namespace Springwood.History;

/// <summary>Reads a time as logs write it: ISO 8601, or milliseconds since 1970.</summary>
internal static class LogTimes
{
    private const long MaxEpochMilliseconds = 253_402_300_799_999;

    /// <summary>The time in UTC, or null. One with no offset is in <paramref name="zone"/>.</summary>
    public static DateTimeOffset? Parse(string? text, TimeZoneInfo zone)
    {
        text = text?.Trim() ?? "";
        if (long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long milliseconds))
        {
            return OfMilliseconds(milliseconds);
        }

        // Only with the year first, since 01/02/2024 has two readings. The bracket holds a zone's name after its offset.
        if (text is not [_, _, _, _, '-' or '/', ..] || !DateTime.TryParse(
            text.Split('[')[0].Replace(',', '.'), CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time))
        {
            return null;
        }

        long ticks = time.Ticks - (time.Kind == DateTimeKind.Utc ? 0 : zone.GetUtcOffset(time).Ticks);
        return new DateTimeOffset(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), TimeSpan.Zero);
    }

    public static DateTimeOffset? OfMilliseconds(long milliseconds) =>
        milliseconds is >= 0 and <= MaxEpochMilliseconds ? DateTimeOffset.FromUnixTimeMilliseconds(milliseconds) : null;
}
