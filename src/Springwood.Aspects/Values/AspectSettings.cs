namespace Springwood.Aspects;

/// <summary>Reads the texts of an aspect's properties as the rest of Springwood reads settings.</summary>
public static class AspectSettings
{
    /// <summary>Replaces each <c>${Key}</c> and <c>${Key:-default}</c>.</summary>
    /// <param name="text">The text.</param>
    /// <param name="findSetting">Gives the value of a key, or null.</param>
    /// <exception cref="FormatException">A setting is missing, and has no default.</exception>
    public static string Fill(string text, Func<string, string?> findSetting)
    {
        return PlaceholderText.Replace(text, PlaceholderSyntax.Flat, ValueOf).Trim();

        string ValueOf(string key, string? fallback)
        {
            if (findSetting(key) is { Length: > 0 } value)
            {
                return value;
            }

            return fallback ?? throw new FormatException($"The setting {key} is missing. Set it, or write ${{{key}:-default}}.");
        }
    }

    /// <summary>Reads a length of time with its unit, such as <c>200ms</c> or <c>5 minutes</c>, or as <c>01:30:00</c>.</summary>
    /// <param name="text">The text.</param>
    /// <param name="name">The property or setting, for the message.</param>
    /// <param name="longest">The most that is allowed.</param>
    /// <exception cref="FormatException">It is no length of time, or is too long.</exception>
    public static TimeSpan ParseDuration(string text, string name, TimeSpan longest)
    {
        bool hasUnit = text == "0" || text.Any(letter => letter == ':' || char.IsLetter(letter));
        if (!hasUnit || !Quantities.TryParseDuration(text, out var duration))
        {
            throw new FormatException(
                $"{name} is {Spelling.Quote(text)}, which is no length of time. Write one as in \"200ms\", \"5m\" or "
                + "\"01:30:00\".");
        }

        if (duration > longest)
        {
            throw new FormatException($"{name} is {Spelling.Quote(text)}, but may be at most {longest}.");
        }

        return duration;
    }
}
