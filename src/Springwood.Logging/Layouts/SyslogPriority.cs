using System.Globalization;

namespace Springwood.Logging.Layouts;

/// <summary>The parts of a syslog header that the appender and <c>%syslogStart</c> share.</summary>
internal static class SyslogPriority
{
    private const int Severities = 8;

    public static void Write(SyslogFacility facility, LogLevel level, LogBuffer output)
    {
        output.Append((byte)'<');
        output.AppendFormatted(((int)facility * Severities) + Severity(level));
        output.Append((byte)'>');
    }

    /// <summary>The time as RFC 3164 has it.</summary>
    public static string OldTime(LogEvent logEvent, TimeZoneInfo zone)
    {
        var time = TimeZoneInfo.ConvertTime(logEvent.Timestamp, zone);
        return string.Create(CultureInfo.InvariantCulture, $"{time:MMM} {time.Day,2} {time:HH:mm:ss}");
    }

    private static int Severity(LogLevel level) => level switch
    {
        LogLevel.Critical => 2,
        LogLevel.Error => 3,
        LogLevel.Warning => 4,
        LogLevel.Information => 6,
        _ => 7,
    };
}

internal enum SyslogFacility
{
    Kern, User, Mail, Daemon, Auth, Syslog, Lpr, News, Uucp, Cron, AuthPriv, Ftp, Ntp, Audit, Alert, Clock,
    Local0, Local1, Local2, Local3, Local4, Local5, Local6, Local7,
}
