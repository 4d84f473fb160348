namespace Springwood.Logging.Appenders;

/// <summary>Reads settings that are patterns.</summary>
public static class PatternSettings
{
    /// <summary>
    /// A pattern for a part of a message, such as a routing key, to which no exception is added. Null if there is none.
    /// </summary>
    /// <param name="settings">The plugin's settings.</param>
    /// <param name="name">The setting.</param>
    /// <param name="defaultPattern">The pattern if the setting is not given.</param>
    /// <param name="properties">Further values for <c>%property</c>.</param>
    public static LogLayout? Pattern(
        this PluginSettings settings, string name, string? defaultPattern, IReadOnlyDictionary<string, string>? properties = null)
    {
        ArgumentNullException.ThrowIfNull(settings);
        if ((settings.Text(name) ?? defaultPattern) is not { } pattern)
        {
            return null;
        }

        var find = settings.Layouts.FindProperty;
        var environment = settings.Layouts with { FindProperty = key => properties?.GetValueOrDefault(key) ?? find(key) };
        try
        {
            var compiler = new PatternCompiler(pattern, environment);
            var layout = new Layout(pattern.Length == 0 ? LiteralConverter.Empty : compiler.Compile());
            foreach (var warning in compiler.Warnings)
            {
                settings.Warn(name, $"in \"{name}\" of {settings.Title}: {warning.Message}");
            }

            return layout;
        }
        catch (PatternException exception)
        {
            settings.ErrorInText(name, exception.Position, $"bad \"{name}\" in {settings.Title}: {exception.Message}");
            return new Layout(LiteralConverter.Empty);
        }
    }

    private sealed class Layout(PatternConverter converter) : LogLayout
    {
        public override void Format(LogEvent logEvent, LogBuffer output) => converter.Format(logEvent, output);
    }
}
