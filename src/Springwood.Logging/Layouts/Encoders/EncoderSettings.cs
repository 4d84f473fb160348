using System.Text;

namespace Springwood.Logging.Layouts;

/// <summary>Reads how an appender encodes: an <c>encoder</c>, the older <c>layout</c>, or for short a <c>pattern</c>.</summary>
internal static class EncoderSettings
{
    /// <summary>Old configurations set <c>immediateFlush</c> on the encoder, which is why it comes out of here.</summary>
    public static LogEncoder Read(PluginSettings appender, string defaultPattern, out bool flushesEachEvent)
    {
        flushesEachEvent = true;
        var charset = Charsets.Read(appender, "encoding") ?? Charsets.Read(appender, "charset");
        LogEncoder? encoder;
        var section = appender.Section("encoder");
        if (section is not null)
        {
            flushesEachEvent = section.Flag("immediateFlush", true);
            charset = Charsets.Read(section, "charset") ?? charset;
        }

        if (section is not null && !YieldsToLayout(section, appender))
        {
            encoder = appender.Binding.Create<LogEncoder>(section, PatternLayout.EncoderClass);
        }
        else
        {
            encoder = appender.Plugin<LogEncoder>("layout", PatternLayout.LayoutClass)
                ?? (appender.Has("pattern") ? ReadPattern(appender) : null);
        }

        encoder ??= PatternLayout.Compile(defaultPattern, appender.Layouts);
        return charset is null or UTF8Encoding || encoder is JsonLineLayout or DecoratedJsonLayout
            ? encoder
            : new CharsetEncoder(encoder, charset);
    }

    public static LogLayout ReadPatternEncoder(PluginSettings settings) =>
        settings.Has("layout") && !settings.Has("pattern") ? ReadWrappedLayout(settings) : ReadPattern(settings);

    public static LogLayout ReadWrappedLayout(PluginSettings settings)
    {
        if (!settings.Has("layout"))
        {
            settings.Error(null, $"{settings.Title} needs a \"layout\".");
        }

        return settings.Plugin<LogLayout>("layout", PatternLayout.LayoutClass) ?? Placeholder(settings);
    }

    public static LogLayout ReadPattern(PluginSettings settings)
    {
        string pattern = settings.RequiredText("pattern");
        string?[] lines =
        [
            settings.Text("fileHeader"),
            settings.Text("presentationHeader"),
            settings.Flag("outputPatternAsHeader", false) ? $"#logback.classic pattern: {pattern}" : null,
        ];
        string header = string.Concat(lines.Where(line => !string.IsNullOrEmpty(line)).Select(l => l + Environment.NewLine));
        try
        {
            var layout = pattern.Length == 0 ? Placeholder(settings) : PatternLayout.Compile(pattern, settings.Layouts);
            foreach (var warning in layout.Warnings)
            {
                settings.Warn(
                    "pattern", $"in the pattern of {settings.Title}, at character {warning.Position + 1}: {warning.Message}");
            }

            return header.Length > 0 ? new HeadedLayout(layout, header) : layout;
        }
        catch (PatternException exception)
        {
            string where = settings.Node.Child("pattern")?.TextPlace is null
                ? $" (at character {exception.Position + 1} of {ConfigReport.Quote(pattern)})"
                : "";
            settings.ErrorInText("pattern", exception.Position, $"bad pattern in {settings.Title}{where}: {exception.Message}");
            return Placeholder(settings);
        }
    }

    /// <summary>
    /// Whether a layout beside an encoder counts: as in logback if it comes later, and also if the encoder has only a charset.
    /// </summary>
    private static bool YieldsToLayout(PluginSettings encoder, PluginSettings appender)
    {
        if (appender.Node.Child("layout") is not { } layout)
        {
            return false;
        }

        var node = encoder.Node;
        if (node is { Instance: null, Text: null or "" } && node.Child("pattern") is null && node.Child("layout") is null
            && node.Class?.Split('.')[^1] is null or "PatternLayoutEncoder" or "LayoutWrappingEncoder")
        {
            return true;
        }

        bool yields = ReferenceEquals(appender.Node.Children.Last(child => child.Is("encoder") || child.Is("layout")), layout);
        (yields ? encoder : appender.Section("layout")!).SkipRest();
        appender.Warn(yields ? "encoder" : "layout",
            $"{appender.Title} has both an encoder and a layout, and the later one counts. Remove this one.");
        return yields;
    }

    // Binding goes on after an error, to find the next; the pipeline never runs.
    private static PatternLayout Placeholder(PluginSettings settings) => PatternLayout.Compile("%m%n", settings.Layouts);

    private sealed class HeadedLayout(LogLayout layout, string header) : LogLayout
    {
        public override void Format(LogEvent logEvent, LogBuffer output) => layout.Format(logEvent, output);

        public override void WriteHeader(LogBuffer output) => output.Append(header);
    }
}
