namespace Springwood.Logging.Layouts;

/// <summary>Which context keys or arguments become fields, and under which names.</summary>
internal sealed class KeySelection(HashSet<string> included, HashSet<string> excluded, Dictionary<string, string> renamed)
{
    public static KeySelection All { get; } = new([], [], []);

    /// <summary>Gives the name of a key that is not renamed.</summary>
    public Func<string, string>? Escape { get; init; }

    /// <summary>Reads <c>includeMdcKeyName</c>, <c>excludeMdcKeyName</c> and <c>mdcKeyFieldName</c>, or their kin.</summary>
    /// <param name="settings">The encoder's or provider's settings.</param>
    /// <param name="kind"><c>Mdc</c>, <c>KeyValue</c>, or empty for <c>includeKeyName</c>.</param>
    public static KeySelection Read(PluginSettings settings, string kind)
    {
        var setting = kind.Length == 0 ? "keyFieldName" : $"{char.ToLowerInvariant(kind[0])}{kind[1..]}KeyFieldName";
        var renamed = new Dictionary<string, string>();
        foreach (var text in settings.Texts(setting))
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, { Length: > 0 } name])
            {
                renamed[key] = name;
            }
            else
            {
                settings.Error(setting, $"\"{setting}\" is \"{text}\", but must have the form key=fieldName.");
            }
        }

        return new([.. settings.Texts($"include{kind}KeyName")], [.. settings.Texts($"exclude{kind}KeyName")], renamed);
    }

    /// <summary>The name that a key asks for, or null if it is left out.</summary>
    public string? NameOf(string key) => (included.Count > 0 && !included.Contains(key)) || excluded.Contains(key)
        ? null
        : renamed.GetValueOrDefault(key) ?? Escape?.Invoke(key) ?? key;
}
