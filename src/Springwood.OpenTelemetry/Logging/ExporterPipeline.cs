using System.Diagnostics;
using System.Reflection;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Resources;

namespace Springwood.OpenTelemetry;

/// <summary>
/// Hands stored events to the official exporter. Only the SDK can make the records that it takes, so each event is logged to a
/// private provider, gets its own time and trace back, and waits in a processor that exports when it is told to.
/// </summary>
internal sealed class ExporterPipeline : IDisposable
{
    // More than a batch can hold, so that the processor neither drops nor exports by itself.
    private const int Capacity = 16_384;

    private readonly ILoggerFactory _loggers;
    private readonly Restorer _restorer = new();
    private readonly Tally _tally;
    private readonly BatchLogRecordExportProcessor _processor;

    public ExporterPipeline(OtlpSettings settings, HttpMessageHandler handler)
    {
        int timeout = (int)settings.SendTimeout.TotalMilliseconds;
        var exporter = new OtlpLogExporter(new OtlpExporterOptions
        {
            Endpoint = settings.Endpoint,
            Protocol = settings.IsGrpc ? OtlpExportProtocol.Grpc : OtlpExportProtocol.HttpProtobuf,
            Headers = "",
            TimeoutMilliseconds = timeout,
            HttpClientFactory = () => new HttpClient(handler, disposeHandler: false) { Timeout = settings.SendTimeout },
        });
        _tally = new Tally(exporter);
        _processor = new BatchLogRecordExportProcessor(_tally, Capacity, int.MaxValue, timeout, Capacity);
        _loggers = LoggerFactory.Create(logging => logging.SetMinimumLevel(LogLevel.Trace).AddOpenTelemetry(options =>
        {
            options.IncludeFormattedMessage = true;
            options.SetResourceBuilder(ResourceOf(settings))
                .AddProcessor(_restorer).AddProcessor(new Owner(exporter)).AddProcessor(_processor);
        }));
    }

    /// <summary>Returns when the exporter has, with whether it reported success.</summary>
    public bool Export(IReadOnlyList<StoredEvent> events, CancellationToken cancellation)
    {
        bool isExported = true;
        foreach (var part in events.Chunk(Capacity / 2))
        {
            var done = _tally.Expect(part.Length);
            foreach (var stored in part)
            {
                _restorer.Next = stored;
                _loggers.CreateLogger(stored.Logger)
                    .Log(stored.Level, stored.EventId, OtlpAttributes.Of(stored), null, (_, _) => stored.Message);
                if (_restorer.Next is not null)
                {
                    throw new InvalidOperationException("OpenTelemetry's SDK takes no events. Is OTEL_SDK_DISABLED set?");
                }
            }

            do
            {
                _processor.ForceFlush(0);
            }
            while (!done.Wait(100, cancellation));
            isExported &= done.Result;
        }

        return isExported;
    }

    public void Dispose() => _loggers.Dispose();

    // A later source wins: the application's name, then the environment, then the settings.
    private static ResourceBuilder ResourceOf(OtlpSettings settings) => ResourceBuilder.CreateEmpty()
        .AddAttributes(
            [new("service.name", settings.ApplicationName ?? Assembly.GetEntryAssembly()?.GetName().Name ?? "unknown_service")])
        .AddTelemetrySdk()
        .AddEnvironmentVariableDetector()
        .AddAttributes(settings.Resource.Select(pair => KeyValuePair.Create(pair.Key, (object)pair.Value)));

    private sealed class Restorer : BaseProcessor<LogRecord>
    {
        public StoredEvent? Next { get; set; }

        public override void OnEnd(LogRecord data)
        {
            var stored = Next!;
            bool isTraced = IsHex(stored.TraceId, 32) && IsHex(stored.SpanId, 16);
            data.Timestamp = stored.Time;
            data.TraceId = isTraced ? ActivityTraceId.CreateFromString(stored.TraceId) : default;
            data.SpanId = isTraced ? ActivitySpanId.CreateFromString(stored.SpanId) : default;
            data.TraceFlags = isTraced ? stored.TraceFlags : default;
            Next = null;
        }

        private static bool IsHex(string? id, int length) =>
            id?.Length == length && id.All(char.IsAsciiHexDigitLower) && id.Any(c => c != '0');
    }

    /// <summary>Gives the exporter its provider, and so its resource, and disposes it.</summary>
    private sealed class Owner(OtlpLogExporter exporter) : SimpleLogRecordExportProcessor(exporter)
    {
        public override void OnEnd(LogRecord data)
        {
        }
    }

    /// <summary>Tells when a number of records have been exported, which a processor's flush does not wait for.</summary>
    private sealed class Tally(OtlpLogExporter exporter) : BaseExporter<LogRecord>
    {
        private TaskCompletionSource<bool> _done = new();
        private long _left;
        private bool _isExported;

        public Task<bool> Expect(int count)
        {
            (_done, _left, _isExported) = (new TaskCompletionSource<bool>(), count, true);
            return _done.Task;
        }

        public override ExportResult Export(in Batch<LogRecord> batch)
        {
            _left -= batch.Count;
            var result = exporter.Export(batch);
            _isExported &= result == ExportResult.Success;
            if (_left <= 0)
            {
                _done.TrySetResult(_isExported);
            }

            return result;
        }
    }
}
