using System.Globalization;
using System.Text.Json;

namespace Springwood.History;

/// <summary>
/// Reads a JSON event of any known form: logstash, ECS, logback, CLEF, GELF, Google Cloud, Microsoft's console, Serilog, NLog and
/// ZLogger. The forms differ in names more than in meaning, so one list of names for each property reads them all.
/// </summary>
internal static class JsonEntries
{
    /// <summary>A line whose text is put together from its parts has one of these in it.</summary>
    public static readonly string[] ComposedMarks = ["@mt", "MessageTemplate", "loggerName", "className", "StackTrace"];

    /// <summary>A line whose level is a number has this in it.</summary>
    public const string GelfMark = "short_message";

    private static readonly string[] ClefTimes = ["@t"];
    private static readonly string[] ClefLevels = ["@l"];
    private static readonly string[] ClefMessages = ["@m"];
    private static readonly string[] Times = [.. JsonEvent.TimeNames, "Timestamp", "Time", "date", "TimeStamp"];
    private static readonly string[] Levels = [.. JsonEvent.LevelNames, "LogLevel", "Level"];
    private static readonly string[] Loggers = [.. JsonEvent.LoggerNames, "SourceContext", "Category", "Logger", "log_logger"];
    private static readonly string[] Threads = [.. JsonEvent.ThreadNames, "ThreadName", "process_thread_name"];
    private static readonly string[] Messages = [.. JsonEvent.MessageNames, GelfMark, "RenderedMessage", "Message"];
    private static readonly string[] Templates = ["@mt", "MessageTemplate", "raw_message", "raw-message", "messageTemplate"];
    private static readonly string[] LogbackTemplates = ["message"];
    private static readonly string[] FullMessages = ["full_message"];
    private static readonly string[] Exceptions =
        ["stack_trace", "error.stack_trace", "@x", "stacktrace", "exception", "Exception", "error_stack_trace"];

    private static readonly string[] Services =
        ["service.name", "serviceContext.service", "service", "Application", "service_name"];

    private static readonly string[] Instances = ["service.node.name", "service.instance.id", "instance", "Instance"];
    private static readonly string[] Hosts = ["host"];

    /// <summary>Whether an event may have a field under this key though its line calls it something else.</summary>
    public static bool MayBeRenamed(string key) =>
        key is IdKeys.Span or "logger" or "thread" or "scope" || Array.IndexOf(IdKeys.All, key) >= 0;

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
        bool isClef = root.TryGetProperty("@t"u8, out _);
        bool isGelf = root.TryGetProperty("short_message"u8, out _);
        var time = TakeTime(fields, isClef ? ClefTimes : Times, isGelf, zone);
        var level = TakeLevel(fields, isClef, isGelf);
        string? logger = fields.Take(Loggers)?.Text ?? TakeNested(fields, "SourceContext");
        string? template = TakeTemplate(root, fields);
        string? message = fields.Take(isClef ? ClefMessages : Messages)?.Lines;
        string? exception = JsonExceptions.Of(root) ?? fields.Take(Exceptions)?.Lines;
        if (exception is null && message is not null)
        {
            exception = isGelf
                ? JsonExceptions.After(message, fields.Take(FullMessages)?.Text)
                : JsonExceptions.SplitOff(root, ref message);
        }

        message ??= template is null ? "" : MessageTemplates.Fill(template, root, fields);
        string? thread = fields.Take(Threads)?.Text;
        string? service = fields.Take(Services)?.Text;
        string? instance = (fields.Take(Instances) ?? (isGelf ? fields.Take(Hosts) : null))?.Text;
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
            Service = service,
            Instance = instance,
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

    private static LogLevel? TakeLevel(FieldList fields, bool isClef, bool isGelf)
    {
        // GELF's number has no TRACE, and its name for the level is optional.
        if (isGelf && fields.Find("level_name") is { } named && LogLevels.Parse(named.Text) is { } exact)
        {
            fields.Remove(named);
            fields.Take(Levels);
            return exact;
        }

        foreach (string name in isClef ? ClefLevels : Levels)
        {
            if (fields.Find(name) is { IsNested: false } field
                && (isGelf ? LogLevels.OfSyslog(field.Text) : LogLevels.Parse(field.Text)) is { } level)
            {
                fields.Remove(field);
                return level;
            }
        }

        return isClef ? LogLevel.Information : null;
    }

    private static string? TakeTemplate(JsonElement root, FieldList fields) =>
        fields.Take(JsonFields.IsLogback(root) ? LogbackTemplates : Templates)?.Text ?? TakeNested(fields, "{OriginalFormat}");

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
