using System.Runtime.CompilerServices;
using Microsoft.Extensions.Hosting;
using Serilog;
using Serilog.Configuration;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;

namespace Springwood.Bench.Logging;

internal sealed class SerilogSubject : Library
{
    private const string Template = "{Timestamp:yyyy-MM-dd HH:mm:ss.fff} {Level:u3} {SourceContext} "
        + "[requestId={requestId}, dogId={dogId}] {Message:l}{NewLine}{Exception}";

    private readonly Serilog.Core.Logger _root;
    private readonly Serilog.ILogger _log;

    public SerilogSubject(Setup setup)
    {
        _root = Create(setup);
        _log = _root.ForContext("SourceContext", LoggerName);
    }

    public static void AddTo(IHostApplicationBuilder host, Setup setup) => host.Services.AddSerilog(Create(setup), dispose: true);

    public override IDisposable Push(string key, object value) => Serilog.Context.LogContext.PushProperty(key, value);

    public override void Feed(string dog, int i, double grams) =>
        _log.Information("Fed {dog} portion {i} of {grams} g", dog, i, grams);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override void FeedDisabled(string dog, int i, double grams) =>
        _log.Debug("Fed {dog} portion {i} of {grams} g", dog, i, grams);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override double SumWhileDisabled(string dog, double[] portions)
    {
        double sum = 0;
        for (int i = 0; i < portions.Length; i++)
        {
            double grams = portions[i];
            _log.Debug("Fed {dog} portion {i} of {grams} g", dog, i, grams);
            sum += grams;
        }

        return sum;
    }

    public override void Fail(Exception exception, string dog, int i, double grams) =>
        _log.Error(exception, "Fed {dog} portion {i} of {grams} g", dog, i, grams);

    public override void PushAndPop(string key, object value) => Push(key, value).Dispose();

    public override void Dispose() => _root.Dispose();

    private static Serilog.Core.Logger Create(Setup setup)
    {
        var sinks = new LoggerConfiguration().MinimumLevel.Override("Microsoft", Serilog.Events.LogEventLevel.Warning)
            .Enrich.FromLogContext().WriteTo;
        return (setup.Delivery == Delivery.Queued
            ? sinks.Async(inner => AddSink(inner, setup), LatencyCases.QueueSize, blockWhenFull: true)
            : AddSink(sinks, setup)).CreateLogger();
    }

    private static LoggerConfiguration AddSink(LoggerSinkConfiguration sinks, Setup setup)
    {
        ITextFormatter format = setup.IsJson
            ? new CompactJsonFormatter()
            : new MessageTemplateTextFormatter(Template, System.Globalization.CultureInfo.InvariantCulture);
        return setup.Path is null
            ? sinks.Console(format)
            : sinks.File(format, setup.Path, fileSizeLimitBytes: null, buffered: setup.Delivery != Delivery.Flushed);
    }
}
