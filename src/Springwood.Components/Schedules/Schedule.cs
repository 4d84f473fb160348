using Cronos;
using TimeZoneConverter;

namespace Springwood.Components;

/// <summary>When a job runs, with the settings filled in.</summary>
public sealed class Schedule
{
    private readonly CronExpression? _cron;

    /// <exception cref="FormatException">A part is invalid, or its setting is missing.</exception>
    internal Schedule(ScheduledAttribute attribute, IConfiguration? settings, TimeZoneInfo localZone)
    {
        string? cron = SettingText.Fill(attribute.Cron, settings);
        string? rate = SettingText.Fill(attribute.FixedRate, settings);
        string? delay = SettingText.Fill(attribute.FixedDelay, settings);
        Zone = SettingText.Fill(attribute.Zone, settings) is { } zone ? FindZone(zone) : localZone;
        string?[] parts = [cron, rate, delay];
        if (parts.OfType<string>().ToList() is not [var only])
        {
            throw new FormatException("It needs exactly one of Cron, FixedRate and FixedDelay.");
        }

        IsOff = only == "-";
        if (IsOff)
        {
            return;
        }

        Cron = cron;
        _cron = cron is null ? null : Parse(cron);
        FixedRate = rate is null ? null : Period(rate, nameof(FixedRate));
        FixedDelay = delay is null ? null : Period(delay, nameof(FixedDelay));
        if (SettingText.Fill(attribute.InitialDelay, settings) is { } initial)
        {
            InitialDelay = SettingText.Length(initial, nameof(InitialDelay));
        }
    }

    /// <summary>Whether it never runs, because its text is <c>-</c>.</summary>
    public bool IsOff { get; }

    /// <summary>The cron expression, if it has one.</summary>
    public string? Cron { get; }

    /// <summary>The time zone of the cron expression.</summary>
    public TimeZoneInfo Zone { get; }

    /// <summary>The time between the starts of two runs, if that is how it is given.</summary>
    public TimeSpan? FixedRate { get; }

    /// <summary>The time between two runs, if that is how it is given.</summary>
    public TimeSpan? FixedDelay { get; }

    /// <summary>The time before the first run.</summary>
    public TimeSpan InitialDelay { get; }

    /// <summary>When the next run is due, or null if there is none. Times that have been missed are skipped.</summary>
    /// <param name="now">The present, which is after the last run has ended.</param>
    /// <param name="lastDue">When the last run was due, or null before the first.</param>
    public DateTimeOffset? Next(DateTimeOffset now, DateTimeOffset? lastDue)
    {
        if (IsOff)
        {
            return null;
        }

        if (lastDue is not { } last)
        {
            return _cron is null ? now + InitialDelay : _cron.GetNextOccurrence(now + InitialDelay, Zone);
        }

        if (_cron is not null)
        {
            return _cron.GetNextOccurrence(last > now ? last : now, Zone);
        }

        if (FixedRate is { } rate)
        {
            long missed = Math.Max((now - last).Ticks / rate.Ticks, 0);
            return last.AddTicks((missed + 1) * rate.Ticks);
        }

        return now + FixedDelay;
    }

    /// <summary>Such as <c>0 0 3 * * * (Europe/Berlin)</c> or <c>every 00:05:00</c>.</summary>
    public override string ToString() => this switch
    {
        { IsOff: true } => "off",
        { Cron: not null } => $"{Cron} ({Zone.Id})",
        { FixedRate: not null } => $"every {FixedRate}",
        _ => $"{FixedDelay} after each run",
    };

    private static TimeZoneInfo FindZone(string zone)
    {
        // Windows has ids of its own, and .NET translates IANA's only where it has ICU.
        if (TimeZoneInfo.TryFindSystemTimeZoneById(zone, out var found)
            || (OperatingSystem.IsWindows() && TZConvert.TryIanaToWindows(zone, out string? windowsId)
                && TimeZoneInfo.TryFindSystemTimeZoneById(windowsId, out found)))
        {
            return found;
        }

        throw new FormatException($"There is no time zone {Hints.Quote(zone)}. Name one as in \"Europe/Berlin\".");
    }

    private static CronExpression Parse(string cron)
    {
        try
        {
            return CronExpression.Parse(cron, CronFormat.IncludeSeconds);
        }
        catch (FormatException fault)
        {
            int fields = cron.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length;
            string cause = fields is 1 or 6
                ? fault.Message.Replace("'\0'", "at its end", StringComparison.Ordinal)
                : $"It has {fields}.";
            throw new FormatException(
                $"{Hints.Quote(cron)} is no cron expression of six fields, from the second to the day of the week. {cause}");
        }
    }

    private static TimeSpan Period(string text, string name) =>
        SettingText.Length(text, name) is { TotalMilliseconds: >= 1 } period
            ? period
            : throw new FormatException($"{name} is {Hints.Quote(text)}, but must be at least 1ms.");
}
