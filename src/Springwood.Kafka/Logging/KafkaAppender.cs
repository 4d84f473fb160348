using Springwood.Logging;
using Springwood.Logging.Appenders;
using Springwood.Logging.Shipping;

namespace Springwood.Kafka;

/// <summary>Sends each event to a topic.</summary>
internal sealed class KafkaAppender : ShippingAppender
{
    public const string ClassName = "com.github.danielwegener.logback.kafka.KafkaAppender";

    // A broker takes about a megabyte by default, with the headers.
    private const int UsualEventSize = 900 * 1024;

    private readonly KafkaSettings _own;

    public KafkaAppender(PluginSettings settings)
        : this(settings, ReadKey(settings))
    {
    }

    private KafkaAppender(PluginSettings settings, LogLayout? key)
        : base(settings, RecordFormat.Messages(settings, key, MessageHeaders.None, UsualEventSize))
    {
        bool isByStrategy = key is not null && !settings.Has("keyPattern");
        _own = KafkaSettings.Read(settings, SendTimeout, Format.IdField) with { HashesKey = isByStrategy };

        // The tool has no native library.
        if (!settings.IsCheck && KafkaTransport.Validate(_own) is { } objection)
        {
            settings.Error(null, $"{settings.Title}: {settings.HideCredentials(objection)}");
        }
    }

    protected override string Target => $"Kafka topic {_own.Topic} at {_own.Producer.GetValueOrDefault(KafkaSettings.Servers)}";

    protected override LogTransport CreateTransport() => new KafkaTransport(_own);

    private static LogLayout? ReadKey(PluginSettings settings)
    {
        string? strategy = settings.Section("keyingStrategy")?.KnownClass(
            "NoKeyKeyingStrategy", "RoundRobinKeyingStrategy", "HostNameKeyingStrategy", "ContextNameKeyingStrategy",
            "ThreadNameKeyingStrategy", "LoggerNameKeyingStrategy");
        return settings.Pattern("keyPattern", null) ?? strategy switch
        {
            "HostNameKeyingStrategy" => new FixedKey(Environment.MachineName),
            "ContextNameKeyingStrategy" => new FixedKey(settings.ContextName),
            "ThreadNameKeyingStrategy" => settings.Pattern("keyPattern", "%thread"),
            "LoggerNameKeyingStrategy" => settings.Pattern("keyPattern", "%logger"),
            _ => null,
        };
    }

    private sealed class FixedKey(string key) : LogLayout
    {
        public override void Format(LogEvent logEvent, LogBuffer output) => output.Append(key);
    }
}
