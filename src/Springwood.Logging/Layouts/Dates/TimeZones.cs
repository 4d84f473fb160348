using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.RegularExpressions;
using TimeZoneConverter;

namespace Springwood.Logging.Layouts;

/// <summary>Finds time zones by the ids that Java accepts.</summary>
internal static partial class TimeZones
{
    private static readonly Dictionary<string, string> Abbreviations = new(StringComparer.OrdinalIgnoreCase)
    {
        ["ACT"] = "Australia/Darwin",
        ["AET"] = "Australia/Sydney",
        ["AEST"] = "Australia/Sydney",
        ["AGT"] = "America/Argentina/Buenos_Aires",
        ["ART"] = "Africa/Cairo",
        ["AST"] = "America/Anchorage",
        ["BET"] = "America/Sao_Paulo",
        ["BST"] = "Asia/Dhaka",
        ["CAT"] = "Africa/Harare",
        ["CDT"] = "America/Chicago",
        ["CEST"] = "Europe/Brussels",
        ["CET"] = "Europe/Brussels",
        ["CNT"] = "America/St_Johns",
        ["CST"] = "America/Chicago",
        ["CTT"] = "Asia/Shanghai",
        ["EAT"] = "Africa/Addis_Ababa",
        ["ECT"] = "Europe/Paris",
        ["EDT"] = "America/New_York",
        ["EET"] = "Europe/Athens",
        ["EST"] = "America/Panama",
        ["HKT"] = "Asia/Hong_Kong",
        ["HST"] = "Pacific/Honolulu",
        ["IET"] = "America/Indiana/Indianapolis",
        ["IST"] = "Asia/Kolkata",
        ["JST"] = "Asia/Tokyo",
        ["KST"] = "Asia/Seoul",
        ["MDT"] = "America/Denver",
        ["MIT"] = "Pacific/Apia",
        ["MSK"] = "Europe/Moscow",
        ["MST"] = "America/Phoenix",
        ["NET"] = "Asia/Yerevan",
        ["NST"] = "Pacific/Auckland",
        ["PDT"] = "America/Los_Angeles",
        ["PLT"] = "Asia/Karachi",
        ["PNT"] = "America/Phoenix",
        ["PRC"] = "Asia/Shanghai",
        ["PRT"] = "America/Puerto_Rico",
        ["PST"] = "America/Los_Angeles",
        ["SGT"] = "Asia/Singapore",
        ["SST"] = "Pacific/Guadalcanal",
        ["VST"] = "Asia/Ho_Chi_Minh",
        ["WET"] = "Europe/Lisbon",
    };

    private static readonly TimeZoneInfo Gmt =
        TimeZoneInfo.CreateCustomTimeZone("GMT", TimeSpan.Zero, "GMT", "Greenwich Mean Time");

    /// <summary>
    /// The zone that <c>TZ</c> names, else the machine's. .NET itself reads <c>TZ</c> on Unix alone, and only as a file's name.
    /// </summary>
    public static TimeZoneInfo Default => (Environment.GetEnvironmentVariable("TZ") ?? "") is var id
        && (PosixOffset(id) ?? (OperatingSystem.IsWindows() && TryFindInSystem(id, out var zone) ? zone : null)) is { } named
            ? named
            : TimeZoneInfo.Local;

    /// <summary>Finds an IANA or Windows id, an offset such as <c>GMT+8</c>, or an abbreviation such as <c>PST</c>.</summary>
    public static bool TryFind(string id, [NotNullWhen(true)] out TimeZoneInfo? zone)
    {
        id = id.Trim();
        zone = id.ToUpperInvariant() switch
        {
            "UTC" or "UT" or "ETC/UTC" => TimeZoneInfo.Utc,
            "GMT" => Gmt,
            _ => null,
        };
        if (zone is not null)
        {
            return true;
        }

        return OffsetSyntax().Match(id) is { Success: true } offset
            ? TryMakeFixed(offset, out zone)
            : TryFindInSystem(Abbreviations.GetValueOrDefault(id, id), out zone);
    }

    /// <summary>The error text for an id that <see cref="TryFind"/> does not know.</summary>
    public static string DescribeUnknown(string id)
    {
        var ids = TimeZoneInfo.GetSystemTimeZones(skipSorting: true).Select(z => z.Id).Append("UTC");
        return Spelling.Nearest(id, ids) is { } nearest
            ? $"There is no time zone \"{id}\". Did you mean \"{nearest}\"?"
            : $"There is no time zone \"{id}\". Use UTC, an offset such as GMT+8, or an id such as Europe/Berlin"
                + (OperatingSystem.IsWindows() ? "." : " (which needs the system's tzdata package).");
    }

    /// <summary>A fixed offset as POSIX writes it, with hours counted westwards: <c>CST-8</c> is eight hours ahead.</summary>
    private static TimeZoneInfo? PosixOffset(string id) =>
        id is [.., >= '0' and <= '9'] && PosixSyntax().Match(id) is { Success: true } match && !TryFindInSystem(id, out _)
        && TryFind((match.Groups[1].Value == "-" ? "+" : "-") + match.Groups[2].Value, out var zone)
            ? zone
            : null;

    private static bool TryFindInSystem(string id, [NotNullWhen(true)] out TimeZoneInfo? zone)
    {
        // On Unix the id becomes a path, so only what looks like an id is passed on.
        zone = null;
        return IdSyntax().IsMatch(id)
            && (TimeZoneInfo.TryFindSystemTimeZoneById(id, out zone)
                || (OperatingSystem.IsWindows() && TryTranslate(id, out zone)));
    }

    // Windows has ids of its own, and .NET translates IANA's only where it has ICU.
    private static bool TryTranslate(string id, [NotNullWhen(true)] out TimeZoneInfo? zone)
    {
        zone = null;
        return TZConvert.TryIanaToWindows(id, out string? own) && TimeZoneInfo.TryFindSystemTimeZoneById(own, out zone);
    }

    private static bool TryMakeFixed(Match match, [NotNullWhen(true)] out TimeZoneInfo? zone)
    {
        var hours = int.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture);
        var minutes = match.Groups[3].Success ? int.Parse(match.Groups[3].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var size = new TimeSpan(hours, minutes, 0);
        var sign = match.Groups[1].Value;
        var id = string.Create(CultureInfo.InvariantCulture, $"GMT{sign}{hours:00}:{minutes:00}");
        zone = size > TimeSpan.FromHours(14) ? null : TimeZoneInfo.CreateCustomTimeZone(id, sign == "-" ? -size : size, id, id);
        return zone is not null;
    }

    [GeneratedRegex("^(?:GMT|UTC|UT)?([+-])([0-9]{1,2})(?::?([0-5][0-9]))?$", RegexOptions.IgnoreCase)]
    private static partial Regex OffsetSyntax();

    [GeneratedRegex("^(?:[A-Za-z]{3,}|<[A-Za-z0-9+-]{3,}>)([+-]?)([0-9]{1,2}(?::[0-5][0-9])?)(?::00)?$")]
    private static partial Regex PosixSyntax();

    [GeneratedRegex(@"^[A-Za-z](?:[A-Za-z0-9_+/() -]|\. ){1,63}$")]
    private static partial Regex IdSyntax();
}
