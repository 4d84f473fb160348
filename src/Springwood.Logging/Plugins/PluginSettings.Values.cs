using System.Globalization;
using Springwood.Events;

namespace Springwood.Logging;

public sealed partial class PluginSettings
{
    private delegate bool Parser<T>(string text, out T value);

    /// <summary>A setting that is <c>true</c> or <c>false</c>.</summary>
    public bool Flag(string name, bool defaultValue) => Read(name, defaultValue, bool.TryParse, "true or false");

    /// <summary>A whole number within bounds.</summary>
    public int Number(string name, int defaultValue, int min = 0, int max = int.MaxValue) => Read(
        name,
        defaultValue,
        (string text, out int value) =>
            int.TryParse(text, CultureInfo.InvariantCulture, out value) && value >= min && value <= max,
        max == int.MaxValue ? $"a whole number from {min} up" : $"a whole number from {min} to {max}");

    /// <summary>A number of bytes, as in <c>10MB</c>. Units are powers of 1024.</summary>
    public long Size(string name, long defaultValue) =>
        Read(name, defaultValue, Quantities.TryParseSize, "a size such as 512KB, 10MB or 2GB");

    /// <summary>A length of time, as in <c>30 seconds</c> or <c>00:00:30</c>. A bare number is milliseconds.</summary>
    public TimeSpan Duration(string name, TimeSpan defaultValue) =>
        Read(name, defaultValue, Quantities.TryParseDuration, "a time such as 500 milliseconds, 30 seconds or 2 hours");

    /// <summary>A level, under logback's name or .NET's. An unknown one is a warning and means DEBUG, as in logback.</summary>
    public LogLevel Level(string name, LogLevel defaultValue)
    {
        if (Text(name) is not { } text)
        {
            return defaultValue;
        }

        if (LevelNames.TryParse(text, out var level))
        {
            return level;
        }

        Warn(name,
            $"{ConfigReport.Quote(text)} is no level, so {Title} takes DEBUG.{ConfigReport.Suggest(text, LevelNames.All)}");
        return LogLevel.Debug;
    }

    /// <summary>A member of an enum, in any letter case.</summary>
    public T Choice<T>(string name, T defaultValue)
        where T : struct, Enum => Read(
            name,
            defaultValue,
            (string text, out T value) =>
                (Enum.TryParse(text, true, out value) || Enum.TryParse(text.Replace("_", ""), true, out value))
                && char.IsLetter(text[0]) && (!text.Contains(',') || typeof(T).IsDefined(typeof(FlagsAttribute), false)),
            "one of " + string.Join(", ", Enum.GetNames<T>()),
            Enum.GetNames<T>());

    /// <summary>
    /// A value of any type that parses itself, in the invariant culture. A comma in a number is refused, as it could be decimal.
    /// </summary>
    public T Value<T>(string name, T defaultValue)
        where T : IParsable<T> => Read(
            name,
            defaultValue,
            (string text, out T value) => T.TryParse(text, CultureInfo.InvariantCulture, out value!)
                && !(value is double or float or decimal && text.Contains(',')),
            default(T) is int or long ? "a whole number"
            : default(T) is double or float or decimal ? "a number such as 1.5"
            : $"a value of type {typeof(T).Name}");

    /// <summary>Whether a setting is there but empty, as <c>${x:-}</c> leaves it. Logback then takes some as not given.</summary>
    internal bool IsBlank(string name) => Node.Child(name) is { Text: "" } && Text(name) is "";

    internal long Size(string name, long defaultValue, long least, long most)
    {
        long size = Size(name, defaultValue);
        if (size < least || size > most)
        {
            Error(name, $"\"{name}\" of {Title} must be from {least} to {most} bytes.");
        }

        return Math.Clamp(size, least, most);
    }

    internal LogLevel RequiredLevel(string name) => RequiredText(name).Length > 0 ? Level(name, default) : default;

    private T Read<T>(string name, T defaultValue, Parser<T> parse, string expected, string[]? valid = null)
    {
        if (Text(name)?.Trim() is not { } text)
        {
            return defaultValue;
        }

        if (parse(text, out var value))
        {
            return value;
        }

        Error(name, $"\"{name}\" of {Title} is {ConfigReport.Quote(text)}, but must be {expected}."
            + ConfigReport.Suggest(text, valid ?? []));
        return defaultValue;
    }
}
