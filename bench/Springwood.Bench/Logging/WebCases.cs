using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Springwood.Bench.Logging;

/// <summary>
/// A service under wrk that logs three lines a request to a buffered file, each with a request id and a dog id.
/// </summary>
internal static partial class WebCases
{
    private static readonly Setup Text = new("events.log");
    private static long s_served;

    public static Case[] All() =>
    [
        new("wrk", [new("Requests a second · bytes a request", "rate", Sample.Bytes, MoreIsBetter: true)],
        [
            new("No logging", () => Serve(null, app => app.MapGet("/dogs/{dogId}", (int dogId) => Count()), writes: false))
            {
                IsFloor = true,
            },
            new("A provider that does nothing", ServeWithIdleProvider) { IsFloor = true },
            new("Serilog", () => Serve(builder => SerilogSubject.AddTo(builder, Text), MapSerilog)),
            new(Contender.Ours, () => Serve(builder => SpringwoodSubject.AddTo(builder, Text), MapSpringwood)),
        ]),
    ];

    // Once any provider is enabled, ASP.NET Core gives each request an activity and a scope.
    private static Sample ServeWithIdleProvider() => Serve(
        builder => builder.Logging.AddProvider(new IdleProvider()),
        app => app.MapGet("/dogs/{dogId}", (int dogId, ILogger<Kitchen> log) => Count()),
        writes: false);

    private static void MapSpringwood(WebApplication app) =>
        app.MapGet("/dogs/{dogId}", ([Mdc] int dogId, ILogger<Kitchen> log) =>
        {
            for (int i = 0; i < 3; i++)
            {
                log.Info($"Fed {Work.Dog} portion {i} of {Work.Grams(i)} g");
            }

            return Count();
        });

    private static void MapSerilog(WebApplication app) =>
        app.MapGet("/dogs/{dogId}", (int dogId, HttpContext http, ILogger<Kitchen> log) =>
        {
            http.Response.Headers["X-Request-ID"] = http.TraceIdentifier;
            using var request = Serilog.Context.LogContext.PushProperty("requestId", http.TraceIdentifier);
            using var dog = Serilog.Context.LogContext.PushProperty("dogId", dogId);
            for (int i = 0; i < 3; i++)
            {
                log.LogInformation("Fed {Dog} portion {I} of {Grams} g", Work.Dog, i, Work.Grams(i));
            }

            return Count();
        });

    private static string Count()
    {
        Interlocked.Increment(ref s_served);
        return "Fed";
    }

    private static Sample Serve(Action<WebApplicationBuilder>? addLogging, Action<WebApplication> map, bool writes = true)
    {
        var builder = WebApplication.CreateBuilder();
        builder.Logging.ClearProviders().AddFilter("Microsoft", LogLevel.Warning);
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        addLogging?.Invoke(builder);
        var app = builder.Build();
        map(app);
        app.StartAsync().Wait();
        string url = $"{app.Urls.First()}/dogs/{Work.DogId}";
        Wrk(url, seconds: 8);

        var (served, bytes) = (Interlocked.Read(ref s_served), GC.GetTotalAllocatedBytes());
        var sample = new Sample { ["rate"] = Wrk(url, seconds: 5) };
        sample[Sample.Bytes] = (double)(GC.GetTotalAllocatedBytes() - bytes) / (Interlocked.Read(ref s_served) - served);
        app.StopAsync().Wait();
        app.DisposeAsync().AsTask().Wait();
        if (writes)
        {
            Lines.Expect(Text.Path!, s_served * 3, "portion", $"dogId={Work.DogId}");
        }

        return sample;
    }

    private static double Wrk(string url, int seconds)
    {
        using var wrk = Process.Start(
            new ProcessStartInfo("wrk", ["-t1", "-c32", $"-d{seconds}s", url]) { RedirectStandardOutput = true })!;
        string report = wrk.StandardOutput.ReadToEnd();
        return Rate().Match(report) is { Success: true } match && !report.Contains("Non-2xx", StringComparison.Ordinal)
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : throw new InvalidOperationException($"wrk failed:\n{report}");
    }

    [GeneratedRegex(@"Requests/sec:\s*([\d.]+)")]
    private static partial Regex Rate();

    private sealed class IdleProvider : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
        }

        public void Dispose()
        {
        }
    }
}
