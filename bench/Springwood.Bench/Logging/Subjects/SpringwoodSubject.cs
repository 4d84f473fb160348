using System.Runtime.CompilerServices;
using Microsoft.Extensions.Hosting;

namespace Springwood.Bench.Logging;

/// <summary>Springwood through a static logger, as <c>[Log]</c> gives one.</summary>
internal sealed class SpringwoodSubject(Setup setup, Action<LogBuilder>? more = null) : Library
{
    private static readonly ILogger Log = Loggers.Get(LoggerName);

    public LogEngine Engine { get; } = LogEngine.Create(log =>
    {
        Configure(log, setup);
        more?.Invoke(log);
    });

    public static void AddTo(IHostApplicationBuilder host, Setup setup)
    {
        // This assembly has the components of other cases, which are no part of logging.
        host.Configuration["Springwood:Components:Enabled"] = "false";
        host.AddSpringwood(log => Configure(log, setup));
    }

    public static void Configure(LogBuilder log, Setup setup)
    {
        var appender = setup.Path is null ? log.Console() : log.File(setup.Path);
        _ = setup.IsJson ? appender.Json() : appender.Pattern("%d{yyyy-MM-dd HH:mm:ss.SSS} %level %logger [%X] %msg%n");
        _ = setup.Delivery switch
        {
            Delivery.Buffered => appender.Buffered(),
            Delivery.Queued => appender.Buffered().Async(LatencyCases.QueueSize),
            _ => appender,
        };
    }

    public override IDisposable Push(string key, object value) => Mdc.Push(key, value);

    public override void Feed(string dog, int i, double grams) => Log.Info($"Fed {dog} portion {i} of {grams} g");

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override void FeedDisabled(string dog, int i, double grams) => Log.Debug($"Fed {dog} portion {i} of {grams} g");

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override double SumWhileDisabled(string dog, double[] portions)
    {
        double sum = 0;
        for (int i = 0; i < portions.Length; i++)
        {
            double grams = portions[i];
            Log.Debug($"Fed {dog} portion {i} of {grams} g");
            sum += grams;
        }

        return sum;
    }

    public override void Fail(Exception exception, string dog, int i, double grams) =>
        Log.Error(exception, $"Fed {dog} portion {i} of {grams} g");

    public override void PushAndPop(string key, object value) => Mdc.Push(key, value).Dispose();

    public override void Dispose() => Engine.Dispose();
}
