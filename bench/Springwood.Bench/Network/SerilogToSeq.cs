using Serilog;
using Springwood.Bench.Logging;

namespace Springwood.Bench.Network;

/// <summary>
/// Serilog.Sinks.Seq, with our batch's size and delay. It cannot make a caller wait, so its queue has room for all.
/// </summary>
internal sealed class SerilogToSeq : Subject
{
    private readonly Serilog.Core.Logger _root;
    private readonly Serilog.ILogger _log;

    public SerilogToSeq(string url, int events)
    {
        _root = new LoggerConfiguration()
            .Enrich.FromLogContext()
            .WriteTo.Seq(
                url, batchPostingLimit: 1000, period: TimeSpan.FromMilliseconds(100), queueSizeLimit: events,
                formatProvider: null)
            .CreateLogger();
        _log = _root.ForContext("SourceContext", LoggerName);
    }

    public override IDisposable Push(string key, object value) => Serilog.Context.LogContext.PushProperty(key, value);

    public override void Feed(string dog, int i, double grams) =>
        _log.Information("Fed {dog} portion {i} of {grams} g", dog, i, grams);

    public override void Dispose() => _root.Dispose();
}
