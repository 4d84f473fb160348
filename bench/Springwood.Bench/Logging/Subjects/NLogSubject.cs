using System.Runtime.CompilerServices;
using Microsoft.Extensions.Hosting;
using NLog;
using NLog.Config;
using NLog.Extensions.Logging;
using NLog.Layouts;
using NLog.Targets;
using NLog.Targets.Wrappers;

namespace Springwood.Bench.Logging;

internal sealed class NLogSubject : Library
{
    private const string Text = "${longdate} ${level:uppercase=true} ${logger} "
        + "[requestId=${scopeproperty:requestId}, dogId=${scopeproperty:dogId}] ${message:withException=true}";

    private readonly LogFactory _factory;
    private readonly Logger _log;

    public NLogSubject(Setup setup)
    {
        _factory = Create(setup);
        _log = _factory.GetLogger(LoggerName);
    }

    public static void AddTo(IHostApplicationBuilder host, Setup setup) =>
        host.Logging.AddNLog(
            new NLogProviderOptions { ShutdownOnDispose = true, RemoveLoggerFactoryFilter = false }, _ => Create(setup));

    public override IDisposable Push(string key, object value) => ScopeContext.PushProperty(key, value);

    public override void Feed(string dog, int i, double grams) =>
        _log.Info("Fed {dog:l} portion {i} of {grams} g", dog, i, grams);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override void FeedDisabled(string dog, int i, double grams) =>
        _log.Debug("Fed {dog:l} portion {i} of {grams} g", dog, i, grams);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override double SumWhileDisabled(string dog, double[] portions)
    {
        double sum = 0;
        for (int i = 0; i < portions.Length; i++)
        {
            double grams = portions[i];
            _log.Debug("Fed {dog:l} portion {i} of {grams} g", dog, i, grams);
            sum += grams;
        }

        return sum;
    }

    public override void Fail(Exception exception, string dog, int i, double grams) =>
        _log.Error(exception, "Fed {dog:l} portion {i} of {grams} g", dog, i, grams);

    public override void PushAndPop(string key, object value) => Push(key, value).Dispose();

    public override void Dispose() => _factory.Shutdown();

    private static LogFactory Create(Setup setup)
    {
        Layout layout = !setup.IsJson ? Text : new JsonLayout
        {
            Attributes =
            {
                new("time", "${date:format=o}"),
                new("level", "${level}"),
                new("logger", "${logger}"),
                new("message", "${message}"),
            },
            IncludeEventProperties = true,
            IncludeScopeProperties = true,
        };
        Target target = setup.Path is null
            ? new ConsoleTarget("out") { Layout = layout }
            : new FileTarget("out")
            {
                FileName = Path.GetFullPath(setup.Path),
                Layout = layout,
                AutoFlush = setup.Delivery == Delivery.Flushed,
                BufferSize = 65536,
            };
        if (setup.Delivery == Delivery.Queued)
        {
            target = new AsyncTargetWrapper(target, LatencyCases.QueueSize, AsyncTargetWrapperOverflowAction.Block)
            {
                Name = "queue",
            };
        }

        var factory = new LogFactory();
        var configuration = new LoggingConfiguration(factory);
        configuration.AddRule(NLog.LogLevel.Info, NLog.LogLevel.Fatal, target);
        factory.Configuration = configuration;
        return factory;
    }
}
