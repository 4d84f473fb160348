namespace Springwood.Components;

/// <summary>Reads the text of an attribute, which may name a setting as <c>${Key}</c> or <c>${Key:-default}</c>.</summary>
internal static class SettingText
{
    private const int LongestDays = 3660;

    /// <summary>The text with its settings filled in, or null if that leaves nothing.</summary>
    /// <exception cref="FormatException">A setting is missing, and has no default.</exception>
    public static string? Fill(string? text, IConfiguration? settings)
    {
        string filled = PlaceholderText.Replace(text ?? "", PlaceholderSyntax.Flat, ValueOf).Trim();
        return filled.Length > 0 ? filled : null;

        string ValueOf(string key, string? fallback)
        {
            if (settings?[key] is { Length: > 0 } value)
            {
                return value;
            }

            return fallback ?? throw new FormatException($"The setting {key} is missing. Set it, or write ${{{key}:-default}}.");
        }
    }

    /// <exception cref="FormatException">The text is no length of time, or is out of range.</exception>
    public static TimeSpan Length(string text, string name)
    {
        var length = (TimeSpan)SettingsBinder.Parse(typeof(TimeSpan), text, name)!;
        if (length is not { Ticks: >= 0, TotalDays: <= LongestDays })
        {
            throw new FormatException($"{name} is {Hints.Quote(text)}, but must be between 0 and ten years.");
        }

        return length;
    }
}
