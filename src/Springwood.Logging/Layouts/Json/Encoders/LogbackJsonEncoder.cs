using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>The fields and switches of logback's own <c>JsonEncoder</c>.</summary>
internal static class LogbackJsonEncoder
{
    internal static LogEncoder Create(PluginSettings settings)
    {
        var environment = settings.Layouts;
        var context = new JsonObjectBuilder()
            .Add("name", JsonValues.Constant(environment.ContextName))
            .Add("birthdate", JsonValues.Constant(environment.StartTime.ToUnixTimeMilliseconds()))
            .Add("properties", new JsonObjectBuilder().AddProperties(environment.ContextProperties).Build());
        var fields = new JsonObjectBuilder()
            .Add(If("SequenceNumber", "sequenceNumber"), NumberConverter.Counter())
            .Add(If("Timestamp", "timestamp"), JsonValues.EpochMilliseconds)
            .Add(If("Nanoseconds", "nanoseconds"), new NumberConverter(e => e.UtcTicks % TimeSpan.TicksPerSecond * 100))
            .Add(If("Level", "level"), JsonValues.Level)
            .Add(If("ThreadName", "threadName"), JsonValues.Thread)
            .Add(If("LoggerName", "loggerName"), JsonValues.Logger())
            .Add(If("Context", "context"), context.Build())
            .AddOptional(If("Markers", "markers", isOn: false), JsonValues.Markers)
            .Add(If("MDC", "mdc"), new JsonObjectBuilder().AddContext(KeySelection.All).Build())
            .AddOptional(If("KVPList", "kvpList"), JsonValues.WrittenBy((e, to) => WriteArguments(e, to, named: true)))
            .Add(If("Message", "message"), JsonValues.Template)
            .Add(If("FormattedMessage", "formattedMessage", isOn: false), JsonValues.Message)
            .AddOptional(If("Arguments", "arguments"), JsonValues.WrittenBy((e, to) => WriteArguments(e, to, named: false)))
            .Add(If("Throwable", "throwable"), JsonValues.WrittenBy(ThrowableObject.Write));
        JsonSettings.AddEventId(settings, fields, "eventId", "eventName");
        return JsonSettings.Finish(settings, fields);

        string? If(string setting, string name, bool isOn = true) => settings.Flag("with" + setting, isOn) ? name : null;
    }

    private static void WriteArguments(LogEvent logEvent, LogBuffer output, bool named)
    {
        output.Append((byte)'[');
        for (var i = 0; i < logEvent.ArgumentCount; i++)
        {
            if (named)
            {
                output.Append((byte)'{');
                output.AppendJsonString(logEvent.ArgumentName(i));
                output.Append((byte)':');
            }

            logEvent.WriteArgumentJson(i, output);
            output.Append(named ? "},"u8 : ","u8);
        }

        JsonObjectBuilder.Closing.Write(output, (byte)']');
    }
}
