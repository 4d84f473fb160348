using System.Collections.Concurrent;
using Microsoft.Extensions.Diagnostics.Enrichment;
using Microsoft.Extensions.Time.Testing;
using Springwood.Hosting.Tests;

namespace Springwood.Telemetry.Tests;

/// <summary>A host with the engine at INFO, a fake clock, and one other provider.</summary>
public abstract class TelemetryFixture : HostFixture
{
    protected static ILogger Log { get; } = Loggers.Get("Shelter.Dogs");

    protected FakeTimeProvider Time { get; } = new(new DateTimeOffset(2027, 1, 1, 0, 0, 0, TimeSpan.Zero));

    protected OtherProvider Other { get; } = new();

    protected string Pattern { get; set; } = "%m%context";

    protected bool IsOursFirst { get; set; }

    protected string[] Lines => Folder.Lines("out.log");

    protected IHost Start(Action<ILoggingBuilder> configure, params string[] settings)
    {
        WriteConfig(pattern: Pattern + "%n");
        var builder = NewBuilder([.. settings.Select(setting => "Springwood:Logging:" + setting)]);
        builder.Services.AddSingleton<TimeProvider>(Time);
        builder.Logging.ClearProviders().AddProvider(Other);
        if (IsOursFirst)
        {
            builder.AddSpringwood();
        }

        configure(builder.Logging);
        return builder.AddSpringwood().Build();
    }

    protected sealed class Enricher(Action<IEnrichmentTagCollector> enrich) : ILogEnricher, IStaticLogEnricher
    {
        public void Enrich(IEnrichmentTagCollector collector) => enrich(collector);
    }

    protected sealed class OtherProvider : ILoggerProvider, ILogger
    {
        public ConcurrentQueue<string> Messages { get; } = [];

        public ConcurrentQueue<string> Pairs { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable BeginScope<TState>(TState state) => null;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter)
        {
            Messages.Enqueue(formatter(state, exception));
            foreach (var (key, value) in (IEnumerable<KeyValuePair<string, object>>)state)
            {
                Pairs.Enqueue($"{key}={value}");
            }
        }

        public void Dispose()
        {
        }
    }
}
