using System.Globalization;

namespace Springwood.Components;

/// <summary>Reads the text of one plain value.</summary>
internal static class ScalarText
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly Dictionary<Type, Func<string, object>> Parsers = new()
    {
        [typeof(TimeSpan)] = text => ParseDuration(text),
        [typeof(Uri)] = text => new Uri(text, UriKind.RelativeOrAbsolute),
        [typeof(Guid)] = text => Guid.Parse(text),
        [typeof(Version)] = Version.Parse,
        [typeof(DateTime)] = text => DateTime.Parse(text, Invariant, DateTimeStyles.RoundtripKind),
        [typeof(DateTimeOffset)] = text => DateTimeOffset.Parse(text, Invariant),
        [typeof(DateOnly)] = text => DateOnly.Parse(text, Invariant),
        [typeof(TimeOnly)] = text => TimeOnly.Parse(text, Invariant),
        [typeof(decimal)] = text => decimal.Parse(text, NumberStyles.Float, Invariant),
        [typeof(double)] = text => double.Parse(text, NumberStyles.Float, Invariant),
        [typeof(float)] = text => float.Parse(text, NumberStyles.Float, Invariant),
        [typeof(byte[])] = Convert.FromBase64String,
    };

    public static bool Reads(Type type) => type.IsPrimitive || type.IsEnum || type == typeof(string) || Parsers.ContainsKey(type);

    public static object Parse(Type type, string text) => type switch
    {
        _ when type == typeof(string) || type == typeof(object) => text,
        { IsEnum: true } => ParseEnum(type, text),
        _ when Parsers.TryGetValue(type, out var parse) => parse(text.Trim()),
        _ => Convert.ChangeType(type == typeof(char) ? text : text.Trim(), type, Invariant),
    };

    public static string Describe(Type type) => type switch
    {
        { IsEnum: true } => $"one of {string.Join(", ", Enum.GetNames(type))}",
        _ when type == typeof(TimeSpan) => "a length of time, such as 30s, 5m or 01:30:00",
        _ when type == typeof(bool) => "true or false",
        _ => $"of the type {TypeNames.Short(type)}",
    };

    // A bare number is refused, since .NET reads it as days and Spring as milliseconds.
    private static TimeSpan ParseDuration(string text) => text switch
    {
        "0" => TimeSpan.Zero,
        _ when text.Contains(':') => TimeSpan.Parse(text, Invariant),
        ['P', ..] => System.Xml.XmlConvert.ToTimeSpan(text),
        _ when text.Any(char.IsLetter) && Quantities.TryParseDuration(text, out var duration) => duration,
        _ => throw new FormatException(),
    };

    private static object ParseEnum(Type type, string text) => Enum.Parse(type, text, ignoreCase: true) is var value
        && (Enum.IsDefined(type, value) || type.IsDefined(typeof(FlagsAttribute), inherit: false))
            ? value
            : throw new FormatException();
}
