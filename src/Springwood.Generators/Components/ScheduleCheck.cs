using System.Text.RegularExpressions;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Components;

/// <summary>
/// Checks the literal texts of a <c>[Scheduled]</c>. It accepts what Cronos does, which the compiler cannot load.
/// </summary>
internal static class ScheduleCheck
{
    private const string Duration =
        @"^(P\w[\w.]*|0|(\d+\.)?\d+:\d+(:\d+(\.\d+)?)?"
        + @"|[\d.]+ *(ms|milli(second)?s?|s|sec|seconds?|m|min|minutes?|h|hours?|d|days?))$";

    private static readonly string[] Macros =
        ["@every_second", "@every_minute", "@hourly", "@daily", "@midnight", "@weekly", "@monthly", "@yearly", "@annually"];

    private static readonly Field[] Fields =
    [
        new("second", 0, 59, [], null),
        new("minute", 0, 59, [], null),
        new("hour", 0, 23, [], null),
        new("day", 1, 31, [], @"^(L(-(\d|[0-2]\d|30))?W?|(0?[1-9]|[12]\d|3[01])W)$"),
        new("month", 1, 12, ["", "JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"], null),
        new(
            "day of the week",
            0,
            7,
            ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"],
            "^(0?[0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)(L|#0?[1-5])$"),
    ];

    public static string? FaultOf(AttributeData attribute)
    {
        var cron = attribute.Named("Cron") as string ?? attribute.ConstructorArguments.FirstOrDefault().Value as string;
        var rate = attribute.Named("FixedRate") as string;
        var delay = attribute.Named("FixedDelay") as string;
        string[] given = [.. new[] { cron, rate, delay }.OfType<string>()];
        return given.Length == 0 || given.Count(text => !text.Contains("${")) > 1
            ? "give exactly one of Cron, FixedRate and FixedDelay."
            : (IsLiteral(cron) ? CronFault(cron!.Trim()) : null)
                ?? PeriodFault(rate) ?? PeriodFault(delay) ?? LengthFault(attribute.Named("InitialDelay") as string);
    }

    private static bool IsLiteral(string? text) => text is not null && !text.Contains("${") && text.Trim() != "-";

    private static string? LengthFault(string? text) =>
        IsLiteral(text) && !Regex.IsMatch(text!.Trim(), Duration, RegexOptions.IgnoreCase)
            ? $"\"{text}\" is no length of time. Write one as in \"30s\", \"5m\" or \"01:30:00\"."
            : null;

    private static string? PeriodFault(string? text) =>
        LengthFault(text) ?? (IsLiteral(text) && !text!.Any(c => c is >= '1' and <= '9')
            ? $"\"{text}\" is no time at all. Give a longer one."
            : null);

    private static string? CronFault(string cron)
    {
        if (cron.StartsWith("@", StringComparison.Ordinal))
        {
            return Macros.Contains(cron, StringComparer.OrdinalIgnoreCase)
                ? null
                : $"\"{cron}\" is none of {string.Join(", ", Macros)}.";
        }

        var texts = cron.ToUpperInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        return texts.Length != Fields.Length
            ? $"\"{cron}\" has {texts.Length} fields, but needs six: second, minute, hour, day, month and day of the week."
            : Fields.Zip(texts, (field, text) => field.Accepts(text) ? null
                : $"\"{text}\" is no {field.Name}. Use *, or values from {field.Min} to {field.Max} as in 1,3-5 or */2.")
                    .FirstOrDefault(f => f is not null);
    }

    private sealed record Field(string Name, int Min, int Max, string[] Names, string? Special)
    {
        public bool Accepts(string text) =>
            (Special is not null && Regex.IsMatch(text, Special))
            || (Regex.Match(text, @"^[*?](/(?<step>\d\d?))?$") is { Success: true } all
                ? IsStep(all)
                : text.Split(',').All(IsRange));

        private bool IsRange(string text) =>
            Regex.Match(text, @"^(?<value>\w+)(-(?<value>\w+))?(/(?<step>\d\d?))?$") is { Success: true } range
            && IsStep(range) && range.Groups["value"].Captures.Cast<Capture>().All(value => IsValue(value.Value));

        private bool IsStep(Match match) =>
            !match.Groups["step"].Success || (int.TryParse(match.Groups["step"].Value, out var step) && step >= 1 && step <= Max);

        private bool IsValue(string text) =>
            Names.Contains(text) || (text.Length <= 2 && int.TryParse(text, out var value) && value >= Min && value <= Max);
    }
}
