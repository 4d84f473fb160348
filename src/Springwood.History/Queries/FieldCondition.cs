using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Springwood.History;

/// <summary>One <c>key=value</c> of a query.</summary>
internal sealed class FieldCondition(string key, string value)
{
    public const string LevelKey = "level";
    public const string ServiceKey = "service";
    public const string InstanceKey = "instance";

    // Where encoders put context and arguments that are not at the top, or whose name is taken.
    private static readonly string[] Prefixes = ["", "mdc.", "context.", "labels.", "arguments.", "kvpList.", "arg_"];

    private static readonly JsonDocumentOptions Options = new() { MaxDepth = JsonEvent.MaxDepth };

    /// <summary>Whether a value could match a number that is written in another way.</summary>
    public static bool IsNumber(string text) => decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    /// <summary>A number's significant digits, which for zero are none.</summary>
    public static string DigitsOf(string number) =>
        string.Concat(number.TakeWhile(c => c is not ('e' or 'E')).Where(char.IsAsciiDigit)).Trim('0');

    public bool Holds(LogEntry entry)
    {
        if (key == LevelKey)
        {
            return LogLevels.Parse(value) is { } level ? entry.Level == level : HasLevelOfItsOwn(entry);
        }

        return PropertyOf(entry) == value || HoldsInFields(entry) || (entry.Json is not null && HoldsInLine(entry.Json));
    }

    // Long ids differ in digits that a double does not keep, nor a decimal past its 28.
    private static bool IsSameNumber(JsonElement number, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double rough) && number.GetDouble() == rough
        && decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal wanted)
        && number.TryGetDecimal(out decimal actual) && actual == wanted
        && DigitsOf(number.GetRawText()) == DigitsOf(text);

    private string? PropertyOf(LogEntry entry) => key switch
    {
        "logger" => entry.Logger,
        "thread" => entry.Thread,
        ServiceKey => entry.Service,
        InstanceKey => entry.Instance,
        _ => null,
    };

    private bool HasLevelOfItsOwn(LogEntry entry)
    {
        using var json = entry.Json is null ? null : JsonEvent.Parse(entry.Json, out _);
        return json?.Field(JsonEvent.LevelNames) is { } field && IsWanted(field.Value);
    }

    private bool HoldsInLine(byte[] line)
    {
        using var json = JsonDocument.Parse(line, Options);
        foreach (string prefix in Prefixes)
        {
            if (HoldsAt(json.RootElement, prefix + key))
            {
                return true;
            }
        }

        return false;
    }

    private bool HoldsInFields(LogEntry entry)
    {
        for (int i = 0; i < entry.Fields.Count; i++)
        {
            var (name, text) = entry.Fields[i];
            if (HoldsInField(entry, name, text, key)
                || (entry.Json is null && Array.Exists(Prefixes, prefix => HoldsUnderPrefix(entry, name, text, prefix))))
            {
                return true;
            }
        }

        return false;
    }

    // A source that keeps no line may have kept the prefix or dropped it.
    private bool HoldsUnderPrefix(LogEntry entry, string name, string text, string prefix) =>
        (name.StartsWith(prefix, StringComparison.Ordinal) && HoldsInField(entry, name[prefix.Length..], text, key))
        || (key.StartsWith(prefix, StringComparison.Ordinal) && HoldsInField(entry, name, text, key[prefix.Length..]));

    private bool HoldsInField(LogEntry entry, string name, string text, string path)
    {
        bool isWhole = path.Length == name.Length;
        if (!path.StartsWith(name, StringComparison.Ordinal) || !(isWhole || path[name.Length] == '.'))
        {
            return false;
        }

        if (isWhole && text == value)
        {
            return true;
        }

        // Text that looks like a number or an array counts as one, unless the line shows that it was a string.
        if (entry.Json is not null && entry.StringKeys.Contains(name))
        {
            return false;
        }

        using var json = ParseValue(text);
        return json is not null
            && (isWhole ? IsWanted(json.RootElement) : HoldsAt(json.RootElement, path.AsSpan(name.Length + 1)));
    }

    private static JsonDocument? ParseValue(string text)
    {
        bool isLiteral = bool.TryParse(text, out _);
        if (!isLiteral && text is not ['[', .., ']'] and not ['{', '"', .., '}'] && !IsNumber(text))
        {
            return null;
        }

        try
        {
            byte[] bytes = Encoding.UTF8.GetBytes(isLiteral ? text.ToLowerInvariant() : text);
            LoneSurrogates.Replace(bytes);
            return JsonDocument.Parse(bytes, Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }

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

    private bool IsWanted(JsonElement field) => field.ValueKind switch
    {
        JsonValueKind.String => field.ValueEquals(value),
        JsonValueKind.Number => field.GetRawText() == value || IsSameNumber(field, value),
        JsonValueKind.Array => field.EnumerateArray().Any(IsWanted),
        JsonValueKind.Object => field.GetRawText() == value,
        _ => field.GetRawText().Equals(value, StringComparison.OrdinalIgnoreCase),
    };
}
