using System.Diagnostics;
using Springwood.Events;

namespace Springwood.Logging.Shipping;

/// <summary>A record for a broker: a time, a key, headers, and an encoder's output as the body.</summary>
internal sealed class MessageFormat(LineFormat body, LogLayout? key, MessageHeaders headers) : RecordFormat
{
    // AMQP allows 255 bytes for a routing key or a header's name, and all headers must fit in one frame.
    private const int LongestName = 255;
    private const int LongestHeader = 1024;
    private const int MostHeaderBytes = 32 * 1024;

    // RabbitMQ routes by the first two.
    private static readonly string[] Reserved = ["CC", "BCC", "categoryName", "level", "thread", "traceparent"];

    public string Kind { get; init; } = "messages";

    internal override string Name => Kind;

    internal override LogEncoder Encoder => body.Encoder;

    internal override void Write(LogEvent logEvent, UInt128 id, LogBuffer output)
    {
        output.AddNumber(logEvent.UtcTicks);
        int start = output.BeginText();
        if (key is not null)
        {
            key.Format(logEvent, output);
            output.EndText(start, LongestName);
        }

        WriteHeaders(logEvent, output);
        output.AddText(null, 0);
        body.Write(logEvent, id, output);
    }

    private static void Add(LogBuffer output, string name, string? value)
    {
        output.AddText(name, LongestName);
        output.AddText(value ?? "", LongestHeader);
    }

    private void WriteHeaders(LogEvent logEvent, LogBuffer output)
    {
        if (logEvent.Activity is { IdFormat: ActivityIdFormat.W3C } activity)
        {
            Add(output, "traceparent", activity.Id);
        }

        if (headers.HasFlag(MessageHeaders.Event))
        {
            Add(output, "categoryName", logEvent.LoggerName);
            Add(output, "level", LevelNames.Of(logEvent.Level));
            Add(output, "thread", logEvent.ThreadName);
        }

        foreach (var entry in headers.HasFlag(MessageHeaders.Context) ? logEvent.Context.Entries : [])
        {
            if (output.Length > MostHeaderBytes)
            {
                Add(output, Cutting.Marker, "");
                break;
            }

            Add(output, Reserved.Contains(entry.Key) ? "mdc_" + entry.Key : entry.Key, logEvent.Context.GetText(entry.Key));
        }
    }
}
