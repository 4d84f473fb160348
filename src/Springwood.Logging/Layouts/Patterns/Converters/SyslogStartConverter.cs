namespace Springwood.Logging.Layouts;

/// <summary><c>%syslogStart{facility}</c>: RFC 3164's priority, time and host.</summary>
internal sealed class SyslogStartConverter(SyslogFacility facility, TimeZoneInfo zone) : PatternConverter
{
    private readonly string _host = $" {Environment.MachineName} ";

    public static SyslogStartConverter Create(WordSite site) =>
        Enum.GetNames<SyslogFacility>().Contains(site.FirstOption, StringComparer.OrdinalIgnoreCase)
            ? new(Enum.Parse<SyslogFacility>(site.FirstOption!, ignoreCase: true), site.Environment.Zone)
            : throw site.Error($"%{site.Node.Word} takes a facility, such as {{USER}}, {{DAEMON}} or {{LOCAL0}}.", option: 0);

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        SyslogPriority.Write(facility, logEvent.Level, output);
        output.Append(SyslogPriority.OldTime(logEvent, zone));
        output.Append(_host);
    }
}
