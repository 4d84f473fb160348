using System.Globalization;

namespace Springwood.Cli;

/// <summary>Writes a time as the logs do.</summary>
internal static class Times
{
    public static string Of(DateTimeOffset? time, TimeZoneInfo zone)
    {
        if (time is null)
        {
            return "-";
        }

        var local = TimeZoneInfo.ConvertTime(time.Value, zone);
        string format = local.Offset == TimeSpan.Zero ? "yyyy-MM-dd'T'HH:mm:ss.fff'Z'" : "yyyy-MM-dd'T'HH:mm:ss.fffzzz";
        return local.ToString(format, CultureInfo.InvariantCulture);
    }
}
