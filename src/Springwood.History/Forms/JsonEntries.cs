using System.Globalization;
using System.Text.Json;

namespace Springwood.History;

/// <summary>
/// Reads a JSON event of any known form: logstash, ECS, logback, CLEF, GELF, Google Cloud, Microsoft's console, Serilog, NLog and
/// ZLogger.
/// </summary>
internal static class JsonEntries
{
    /// <summary>A line whose text is put together from its parts has one of these in it.</summary>
    public static readonly string[] ComposedMarks =
        ["@mt", "MessageTemplate", "raw_message", "raw-message", "loggerName", "className", "StackTrace"];

    /// <summary>A line whose level is a number has this in it.</summary>
    public const string GelfMark = "short_message";

    private static readonly string[] FullMessages = ["full_message"];
    private static readonly string[] Services =
        ["service.name", "serviceContext.service", "service", "Application", "service_name"];

    private static readonly string[] Instances = ["service.node.name", "service.instance.id", "instance", "Instance"];
    private static readonly string[] Hosts = ["host"];

    /// <summary>The event on a line; or null, with what is wrong.</summary>
    public static LogEntry? Read(byte[] line, TimeZoneInfo zone, out string problem)
    {
        using var json = JsonEvent.Parse(line, out problem);
        if (json is null)
        {
            return null;
        }

        var root = json.Root;
        var fields = JsonFields.Of(root);
        var names = FormNames.Of(root);
        bool isGelf = ReferenceEquals(names, FormNames.Gelf);
        var time = TakeTime(fields, names.Times, isGelf, zone);
        var level = TakeLevel(fields, names, isGelf);
        string? logger = fields.Take(names.Loggers)?.Text ?? TakeNested(fields, "SourceContext");
        string? template = fields.Take(names.Templates)?.Text;
        string? message = fields.Take(names.Messages)?.Lines;
        string? exception = JsonExceptions.Of(root) ?? fields.Take(names.Exceptions)?.Lines;
        if (exception is null && message is not null)
        {
            exception = isGelf
                ? JsonExceptions.After(message, fields.Take(FullMessages)?.Text)
                : JsonExceptions.SplitOff(root, ref message);
        }

        message ??= template is null ? "" : MessageTemplates.Fill(template, root, fields);
        template ??= TakeNested(fields, "{OriginalFormat}");
        string? thread = fields.Take(names.Threads)?.Text;
        var service = fields.Take(Services);
        var instance = fields.Take(Instances) ?? (isGelf ? fields.Take(Hosts) : null);
        IdNames.Rename(fields);

        var pairs = new KeyValuePair<string, string>[fields.Count];
        var stringKeys = new List<string>(pairs.Length);
        for (int i = 0; i < pairs.Length; i++)
        {
            pairs[i] = new(fields[i].Key, fields[i].Text);
            if (fields[i].IsString)
            {
                stringKeys.Add(fields[i].Key);
            }
        }

        return new LogEntry
        {
            Time = time,
            Level = level,
            Logger = logger,
            Thread = thread,
            Message = message,
            Template = template,
            Exception = string.IsNullOrWhiteSpace(exception) ? null : exception,
            Service = service?.Text,
            ServiceKey = service?.Key,
            Instance = instance?.Text,
            InstanceKey = instance?.Key,
            Fields = pairs,
            StringKeys = stringKeys,
            Json = line,
        };
    }

    // What cannot be read stays among the fields, where it is seen.
    private static DateTimeOffset? TakeTime(FieldList fields, string[] names, bool isInSeconds, TimeZoneInfo zone)
    {
        foreach (string name in names)
        {
            if (fields.Find(name) is { IsNested: false } field
                && (isInSeconds ? OfSeconds(field.Text) : LogTimes.Parse(field.Text, zone)) is { } time)
            {
                fields.Remove(field);
                return time;
            }
        }

        return null;
    }

    private static DateTimeOffset? OfSeconds(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds)
            ? LogTimes.OfMilliseconds((long)Math.Round(seconds * TimeSpan.MillisecondsPerSecond))
            : null;

    private static LogLevel? TakeLevel(FieldList fields, FormNames names, bool isGelf)
    {
        // GELF's number has no TRACE, and its name for the level is optional.
        if (isGelf && fields.Find("level_name") is { } named && LogLevels.Parse(named.Text) is { } exact)
        {
            fields.Remove(named);
            fields.Take(names.Levels);
            return exact;
        }

        foreach (string name in names.Levels)
        {
            if (fields.Find(name) is { IsNested: false } field
                && (isGelf ? LogLevels.OfSyslog(field.Text) : LogLevels.Parse(field.Text)) is { } level)
            {
                fields.Remove(field);
                return level;
            }
        }

        return ReferenceEquals(names, FormNames.Clef) ? LogLevel.Information : null;
    }

    private static string? TakeNested(FieldList fields, string key)
    {
        if (fields.Find(key) is not { } field)
        {
            return null;
        }

        fields.Remove(field);
        return field.Text;
    }
}
