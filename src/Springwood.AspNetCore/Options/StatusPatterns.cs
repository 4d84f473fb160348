using System.Globalization;

namespace Springwood.AspNetCore.Options;

/// <summary>A status such as <c>404</c>, or a class of them such as <c>5xx</c>.</summary>
internal static class StatusPatterns
{
    public static bool IsValid(string pattern) => pattern is [>= '1' and <= '5', _, _]
        && (pattern.All(char.IsAsciiDigit) || pattern.EndsWith("xx", StringComparison.OrdinalIgnoreCase));

    /// <summary>The level of the status itself, else that of its class, else Information.</summary>
    public static LogLevel LevelOf(int status, IDictionary<string, LogLevel> levels)
    {
        if (levels.Count == 0)
        {
            return LogLevel.Information;
        }

        string exact = status.ToString(CultureInfo.InvariantCulture);
        bool isSet = levels.TryGetValue(exact, out var level) || levels.TryGetValue($"{exact[0]}xx", out level);
        return isSet ? level : LogLevel.Information;
    }
}
