using System.Text.Json;

namespace Springwood.History;

/// <summary>
/// The names under which a family of JSON forms has each property of an event. Arguments often stand beside them, so a form that
/// can be recognised gets its own names only, lest an argument called <c>message</c> pass for the message.
/// </summary>
internal sealed record FormNames(
    string[] Times, string[] Levels, string[] Loggers, string[] Threads, string[] Messages, string[] Templates,
    string[] Exceptions)
{
    public static readonly FormNames Clef = new(["@t"], ["@l"], ["SourceContext"], ["ThreadName"], ["@m"], ["@mt"], ["@x"]);

    public static readonly FormNames Gelf = new(
        ["timestamp"],
        ["level"],
        ["logger_name", "log_logger"],
        ["thread_name", "process_thread_name"],
        ["short_message"],
        ["raw_message"],
        ["error_stack_trace"]);

    // Microsoft's console and ZLogger.
    private static readonly FormNames Microsoft =
        new(["Timestamp"], ["LogLevel"], ["Category"], ["ThreadName"], ["Message"], [], ["Exception"]);

    // Logstash, ECS, Google Cloud, JsonLayout, Serilog's JsonFormatter, and the names that users give in NLog's JsonLayout.
    private static readonly FormNames Usual = new(
        [.. JsonEvent.TimeNames, "Timestamp", "Time", "date", "TimeStamp"],
        [.. JsonEvent.LevelNames, "Level", "LogLevel"],
        [.. JsonEvent.LoggerNames, "Logger", "SourceContext"],
        [.. JsonEvent.ThreadNames, "ThreadName"],
        [.. JsonEvent.MessageNames, "RenderedMessage", "Message"],
        ["MessageTemplate", "raw_message", "raw-message", "messageTemplate"],
        ["stack_trace", "error.stack_trace", "stacktrace", "exception", "Exception"]);

    private static readonly FormNames Logback = Usual with { Templates = ["message"] };

    public static FormNames Of(JsonElement root)
    {
        if (root.TryGetProperty("@timestamp"u8, out _))
        {
            return Usual;
        }

        if (root.TryGetProperty("@t"u8, out _))
        {
            return Clef;
        }

        if (root.TryGetProperty("short_message"u8, out _))
        {
            return Gelf;
        }

        if (root.TryGetProperty("LogLevel"u8, out _) && root.TryGetProperty("Category"u8, out _))
        {
            return Microsoft;
        }

        return JsonFields.IsLogback(root) ? Logback : Usual;
    }
}
