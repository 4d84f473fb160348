namespace Springwood.Logging.Layouts;

/// <summary>Reads the settings that the JSON encoders share.</summary>
internal static class JsonSettings
{
    public const string IsoFormat = "yyyy-MM-dd'T'HH:mm:ss.SSSXXX";

    private static readonly Dictionary<string, string> NamedFormats = new()
    {
        ["[ISO_OFFSET_DATE_TIME]"] = IsoFormat,
        ["[ISO_INSTANT]"] = IsoFormat,
        ["[ISO_ZONED_DATE_TIME]"] = IsoFormat + "[VV]",
        ["[ISO_DATE_TIME]"] = IsoFormat + "[VV]",
        ["[ISO_LOCAL_DATE_TIME]"] = "yyyy-MM-dd'T'HH:mm:ss.SSS",
        ["[ISO_LOCAL_DATE]"] = "yyyy-MM-dd",
        ["[RFC_1123_DATE_TIME]"] = "EEE, d MMM yyyy HH:mm:ss Z",
    };

    public static PatternConverter UtcTimestamp => JsonValues.Date(DateFormat.Parse(IsoFormat, TimeZoneInfo.Utc));

    /// <summary>Reads the line end, the charset and the decorators, and makes the layout.</summary>
    public static LogLayout Finish(PluginSettings settings, JsonObjectBuilder fields)
    {
        foreach (var name in (string[])["charset", "encoding"])
        {
            if (settings.Text(name)?.ToUpperInvariant() is not (null or "" or "UTF-8" or "UTF8"))
            {
                settings.Warn(name, $"JSON is always written as UTF-8. Remove \"{name}\".");
            }
        }

        AddInstance(settings, fields);
        settings.Ignore("minBufferSize", "buffers are pooled");
        var rewriter = JsonDecorators.Read(settings);
        var prefix = settings.Plugin<LogEncoder>("prefix", PatternLayout.EncoderClass);
        var suffix = settings.Plugin<LogEncoder>("suffix", PatternLayout.EncoderClass);
        return rewriter is null && prefix is null && suffix is null
            ? new JsonLineLayout(fields, LineEnd(settings))
            : new DecoratedJsonLayout(new JsonLineLayout(fields, ""), rewriter, prefix, suffix, LineEnd(settings));
    }

    /// <summary>Adds the names of the service and of this instance, if <c>includeInstance</c> is set.</summary>
    public static void AddInstance(PluginSettings settings, JsonObjectBuilder fields, string prefix = "")
    {
        if (!settings.Flag("includeInstance", false))
        {
            return;
        }

        Add(prefix + "service", settings.Layouts.Service);
        Add(prefix + "instance", settings.Layouts.Instance);

        // ECS has service.name, beside which a text named service cannot be indexed.
        void Add(string name, string value)
        {
            bool isTaken = fields.Names.Any(known => known == name || known.StartsWith(name + ".", StringComparison.Ordinal));
            fields.Add(isTaken ? null : name, JsonValues.Constant(value));
        }
    }

    public static string LineEnd(PluginSettings settings) => settings.Text("lineSeparator") is not { } text
        ? Environment.NewLine
        : text.ToUpperInvariant() switch { "SYSTEM" => Environment.NewLine, "UNIX" => "\n", "WINDOWS" => "\r\n", _ => text };

    /// <summary>A field's name from a setting; null if that is <c>[ignore]</c>.</summary>
    public static string? Name(PluginSettings? settings, string setting, string? fallback) => settings?.Text(setting) switch
    {
        null or "" => fallback,
        "[ignore]" => null,
        var name => name,
    };

    /// <summary>Adds the number and the name of an event's id, if <c>includeEventId</c> is set.</summary>
    public static void AddEventId(
        PluginSettings settings, JsonObjectBuilder fields, string number = "event_id", string name = "event_name")
    {
        if (settings.Flag("includeEventId", false))
        {
            fields.AddOptional(number, JsonValues.EventNumber).AddOptional(name, JsonValues.EventName);
        }
    }

    public static PatternConverter Logger(PluginSettings settings) =>
        JsonValues.Logger(settings.Number("shortenedLoggerNameLength", -1, min: -1));

    public static PatternConverter Version(PluginSettings settings, string asIntegerSetting) =>
        settings.Flag(asIntegerSetting, false)
            ? JsonValues.Constant(settings.Number("version", 1))
            : JsonValues.Constant(settings.Text("version") ?? "1");

    public static PatternConverter Timestamp(
        PluginSettings settings, string patternSetting, string zoneSetting = "timeZone", string defaultPattern = IsoFormat)
    {
        var zone = Zone(settings, zoneSetting);
        var pattern = settings.Text(patternSetting) is { Length: > 0 } text ? text : defaultPattern;
        try
        {
            return pattern switch
            {
                "[UNIX_TIMESTAMP_AS_NUMBER]" => JsonValues.EpochMilliseconds,
                "[UNIX_TIMESTAMP_AS_STRING]" => JsonValues.String(JsonValues.EpochMilliseconds),
                "[ISO_INSTANT]" => UtcTimestamp,
                ['[', .., ']'] when pattern.Contains('_') && !NamedFormats.ContainsKey(pattern) => throw new PatternException(
                    $"There is no format {pattern}. Use [UNIX_TIMESTAMP_AS_NUMBER], {string.Join(", ", NamedFormats.Keys)}.", 0),
                _ => JsonValues.Date(DateFormat.Parse(NamedFormats.GetValueOrDefault(pattern, pattern), zone)),
            };
        }
        catch (PatternException e)
        {
            settings.ErrorInText(patternSetting, e.Position, e.Message);
            return UtcTimestamp;
        }
    }

    /// <summary>Adds the four fields of the call's place. Events of ordinary <see cref="ILogger"/> calls lack them.</summary>
    public static void AddCaller(JsonObjectBuilder fields, Func<string, string, string?> nameOf) => fields
        .AddOptional(nameOf("class", "caller_class_name"), JsonValues.When(e => e.CallerMember is not null, JsonValues.Logger()))
        .AddOptional(nameOf("method", "caller_method_name"), JsonValues.CallerMember)
        .AddOptional(nameOf("file", "caller_file_name"), JsonValues.CallerFile)
        .AddOptional(nameOf("line", "caller_line_number"), JsonValues.CallerLine);

    private static TimeZoneInfo Zone(PluginSettings settings, string name)
    {
        if (settings.Text(name) is not { Length: > 0 } id || id == "[DEFAULT]")
        {
            return settings.Layouts.Zone;
        }

        if (!TimeZones.TryFind(id, out var zone))
        {
            settings.Error(name, TimeZones.DescribeUnknown(id));
        }

        return zone ?? TimeZoneInfo.Utc;
    }
}
