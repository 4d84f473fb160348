namespace Springwood.Logging.Layouts;

/// <summary>The exception as one JSON string, shaped by a <c>throwableConverter</c> setting.</summary>
internal static class StackTraceValue
{
    private const string Setting = "throwableConverter";

    public static PatternConverter Read(PluginSettings settings) =>
        JsonValues.WithException(JsonValues.String(ReadText(settings)));

    /// <summary>The same, or if a setting says so, an array of its lines.</summary>
    public static PatternConverter Read(PluginSettings settings, string asArraySetting) => settings.Flag(asArraySetting, false)
        ? JsonValues.WithException(
            new SplitValue(ReadText(settings), text => text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)))
        : Read(settings);

    public static PatternConverter ReadText(PluginSettings settings)
    {
        var name = settings.Node.Child(Setting)?.Class;
        if (name?.Split('.')[^1] is null or "ShortenedThrowableConverter" or "ThrowableProxyConverter"
            or "ExtendedThrowableProxyConverter" or "RootCauseFirstThrowableProxyConverter")
        {
            return settings.Section(Setting) is { } section
                ? Shortened(section, name?.Contains("RootCauseFirst", StringComparison.Ordinal) == true)
                : new ExceptionConverter(new ExceptionPrinter());
        }

        var users = settings.Plugin<PatternConverter>(Setting);
        users?.Start();
        return users is null ? LiteralConverter.Empty : new GuardedConverter(users, Setting);
    }

    private static WidthConverter Shortened(PluginSettings settings, bool rootFirst)
    {
        settings.Ignore("inlineHash", "stack hashes are not computed");
        settings.Ignore("omitCommonFrames", "a .NET exception has no frames in common with its cause");
        var exclusions = settings.Texts("exclusion").SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries));
        var printer = new ExceptionPrinter
        {
            MaxFrames = Limit(settings, "maxDepthPerThrowable", brief: 3),
            RootFirst = settings.Flag("rootCauseFirst", rootFirst),
            TypeNameLength = Limit(settings, "shortenedClassNameLength", brief: 10),
            HidesFrame = AnyOf(settings, "exclude", [.. settings.Texts("exclude"), .. exclusions]),
            EndsFrames = AnyOf(settings, "truncateAfter", settings.Texts("truncateAfter")),
            LineEnd = JsonSettings.LineEnd(settings),
        };
        var width = FieldWidth.None with { Max = Limit(settings, "maxLength", brief: 1024), KeepsStart = true };
        return new WidthConverter(new ExceptionConverter(printer), width);
    }

    private static int Limit(PluginSettings settings, string name, int brief) => settings.Text(name)?.ToUpperInvariant() switch
    {
        "FULL" or "-1" => int.MaxValue,
        "SHORT" => brief,
        _ => settings.Number(name, int.MaxValue),
    };

    // The expressions are written for "Class.Method", so the parameters and the file are not offered to them.
    private static Func<string, bool>? AnyOf(PluginSettings settings, string name, IEnumerable<string> patterns)
    {
        var regexes = new List<JavaRegex>();
        foreach (var pattern in patterns.Where(text => text.Length > 0))
        {
            try
            {
                regexes.Add(JavaRegex.Parse(pattern));
            }
            catch (PatternException e)
            {
                settings.Error(name, $"In \"{pattern}\": {e.Message}");
            }
        }

        return regexes.Count == 0 ? null : frame => regexes.Exists(regex => regex.IsMatch(frame.Split('(')[0]) == true);
    }
}
