using System.Runtime.CompilerServices;
using Microsoft.Extensions.Hosting;
using ZLogger;

namespace Springwood.Bench.Logging;

/// <summary>ZLogger always queues, and its queue grows without a limit by default.</summary>
internal sealed class ZLoggerSubject : Library
{
    private readonly ILoggerFactory _factory;
    private readonly ILogger _log;

    public ZLoggerSubject(Setup setup)
    {
        _factory = LoggerFactory.Create(logging => Add(logging, setup));
        _log = _factory.CreateLogger(LoggerName);
    }

    public static void AddTo(IHostApplicationBuilder host, Setup setup) => Add(host.Logging, setup);

    public override IDisposable? Push(string key, object value) => _log.BeginScope(new KeyValuePair<string, object?>(key, value));

    public override void Feed(string dog, int i, double grams) => _log.ZLogInformation($"Fed {dog} portion {i} of {grams} g");

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override void FeedDisabled(string dog, int i, double grams) => _log.ZLogDebug($"Fed {dog} portion {i} of {grams} g");

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override double SumWhileDisabled(string dog, double[] portions)
    {
        double sum = 0;
        for (int i = 0; i < portions.Length; i++)
        {
            double grams = portions[i];
            _log.ZLogDebug($"Fed {dog} portion {i} of {grams} g");
            sum += grams;
        }

        return sum;
    }

    public override void Fail(Exception exception, string dog, int i, double grams) =>
        _log.ZLogError(exception, $"Fed {dog} portion {i} of {grams} g");

    public override void PushAndPop(string key, object value) => Push(key, value)?.Dispose();

    public override void Dispose() => _factory.Dispose();

    private static void Add(ILoggingBuilder logging, Setup setup) => _ = setup.Path is null
        ? logging.AddZLoggerConsole(options => Configure(options, setup))
        : logging.AddZLoggerFile(setup.Path, options => Configure(options, setup));

    private static void Configure(ZLoggerOptions options, Setup setup)
    {
        options.IncludeScopes = true;
        _ = setup.IsJson ? options.UseJsonFormatter() : options.UsePlainTextFormatter(text => text.SetPrefixFormatter(
            $"{0:local-longdate} {1:short} {2} [requestId={3}, dogId={4}] ",
            (in MessageTemplate template, in LogInfo info) =>
                template.Format(info.Timestamp, info.LogLevel, info.Category, Find(info, "requestId"), Find(info, "dogId"))));
    }

    private static object? Find(in LogInfo info, string key)
    {
        foreach (var pair in info.ScopeState is { } scopes ? scopes.Properties : [])
        {
            if (pair.Key == key)
            {
                return pair.Value;
            }
        }

        return null;
    }
}
