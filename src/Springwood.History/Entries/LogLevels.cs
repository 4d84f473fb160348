using Springwood.Events;

namespace Springwood.History;

/// <summary>Reads a level under the names of logback, .NET, Serilog, NLog, syslog and Google Cloud.</summary>
internal static class LogLevels
{
    /// <summary>Each name for <c>ERROR</c> or above has one of these in it.</summary>
    public static readonly string[] ErrorWords = ["error", "fatal", "critical", "alert", "emergency"];

    /// <summary>Each name for <c>WARN</c> has this in it.</summary>
    public const string WarningWord = "warn";

    public static LogLevel? Parse(string? text)
    {
        if (LevelNames.TryParse(text ?? "", out var level))
        {
            return level == LogLevel.None ? null : level;
        }

        return text?.Trim().ToUpperInvariant() switch
        {
            "VERBOSE" => LogLevel.Trace,
            "NOTICE" => LogLevel.Information,
            "ALERT" or "EMERGENCY" => LogLevel.Critical,
            _ => null,
        };
    }

    public static LogLevel? OfSyslog(string? severity) => severity switch
    {
        "0" or "1" or "2" => LogLevel.Critical,
        "3" => LogLevel.Error,
        "4" => LogLevel.Warning,
        "5" or "6" => LogLevel.Information,
        "7" => LogLevel.Debug,
        _ => Parse(severity),
    };
}
