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
            if (Setting.TextOf(settings, key, isRequired: fallback is null) is { Length: > 0 } value)
            {
                return value;
            }

            return fallback ?? throw new FormatException($"The setting {key} is missing. Set it, or write ${{{key}:-default}}.");
        }
    }

    /// <summary>
    /// Fills in the settings in a text that may have <c>${…}</c> of its own, such as a template. One that names no setting and
    /// has no default stays, and is told of.
    /// </summary>
    public static string FillKnown(string text, IConfiguration? settings, Action<string> onUnknown) =>
        PlaceholderText.Replace(text, PlaceholderSyntax.Flat, (key, fallback) =>
        {
            string? value = Setting.TextOf(settings, key);

            // A template's ${user} or ${path} does not mean USER or PATH.
            if (Environment.GetEnvironmentVariables().Keys.Cast<string>().All(name => name != key) && Setting.IsVariable(key, value))
            {
                value = null;
            }

            if (value is null && fallback is null)
            {
                onUnknown(key);
                return $"${{{key}}}";
            }

            return string.IsNullOrEmpty(value) ? fallback ?? "" : value;
        });

    /// <summary>
    /// The key and the default of a <c>[Value]</c>. As in Spring, a text that is one placeholder as a whole names its setting.
    /// Any other placeholder is part of the key.
    /// </summary>
    /// <exception cref="FormatException">A part of the key is missing.</exception>
    public static (string Key, string? Default) KeyOf(string text, IConfiguration? settings)
    {
        List<(string Key, string? Default)> found = [];
        string rest = PlaceholderText.Replace(text, PlaceholderSyntax.Nested, (key, fallback) =>
        {
            found.Add((key, fallback));
            return "";
        });
        if (found is [var whole] && rest.Length == 0)
        {
            return (Fill(whole.Key, settings) ?? "", whole.Default);
        }

        return (found.Count == 0 ? text : Fill(text, settings) ?? "", null);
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
