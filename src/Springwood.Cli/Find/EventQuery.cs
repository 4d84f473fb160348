using System.Globalization;
using System.Text.Json;
using Springwood.Events;

namespace Springwood.Cli.Find;

/// <summary>The <c>KEY=VALUE</c> conditions. An event needs each key, with one of the values that are given for it.</summary>
internal sealed class EventQuery(IEnumerable<string> conditions)
{
    // Where encoders put context and arguments that are not at the top, or whose name is taken.
    private static readonly string[] Prefixes = ["", "mdc.", "context.", "labels.", "arguments.", "kvpList.", "arg_"];

    private readonly Condition[] _conditions =
    [
        .. from condition in conditions
           let parts = condition.Split('=', 2)
           group parts[1] by parts[0] into key
           select new Condition(key.Key, [.. key]),
    ];

    public bool Matches(JsonEvent json) => Array.TrueForAll(_conditions, condition => condition.Holds(json));

    private sealed class Condition(string key, string[] values)
    {
        private readonly string[] _paths = Array.ConvertAll(Prefixes, prefix => prefix + key);

        private readonly string[]? _usualNames = key switch
        {
            "level" => JsonEvent.LevelNames,
            "logger" => JsonEvent.LoggerNames,
            "thread" => JsonEvent.ThreadNames,
            _ => null,
        };

        public bool Holds(JsonEvent json) =>
            (_usualNames is not null && json.Field(_usualNames) is { } field && IsWanted(field.Value))
            || (key != "level" && Array.Exists(_paths, path => HoldsAt(json.Root, path)));

        // Long ids differ in digits that a double does not keep.
        private static bool IsSameNumber(JsonElement number, string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double rough)
                && number.GetDouble() == rough
            && decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal wanted)
            && number.TryGetDecimal(out decimal actual) && actual == wanted;

        private static bool IsSameLevel(string a, string b) =>
            LevelNames.TryParse(a, out var first) && LevelNames.TryParse(b, out var second) && first == second;

        /// <summary>A dot may be part of a name or lead into an object, and any item of an array counts.</summary>
        private bool HoldsAt(JsonElement owner, ReadOnlySpan<char> path)
        {
            if (owner.ValueKind == JsonValueKind.Array)
            {
                foreach (var item in owner.EnumerateArray())
                {
                    if (HoldsAt(item, path))
                    {
                        return true;
                    }
                }
            }

            for (int end = path.Length; end > 0 && owner.ValueKind == JsonValueKind.Object; end = path[..end].LastIndexOf('.'))
            {
                if (owner.TryGetProperty(path[..end], out var inner)
                    && (end == path.Length ? IsWanted(inner) : HoldsAt(inner, path[(end + 1)..])))
                {
                    return true;
                }
            }

            return false;
        }

        private bool IsWanted(JsonElement field) => Array.Exists(values, value => field.ValueKind switch
        {
            JsonValueKind.String => field.ValueEquals(value) || (key == "level" && IsSameLevel(field.GetString()!, value)),
            JsonValueKind.Number => field.GetRawText() == value || IsSameNumber(field, value),
            JsonValueKind.Array => field.EnumerateArray().Any(IsWanted),
            JsonValueKind.Object => field.GetRawText() == value,
            _ => field.GetRawText().Equals(value, StringComparison.OrdinalIgnoreCase),
        });
    }
}
