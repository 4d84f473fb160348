using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;
using Sentry;
using Sentry.AspNetCore;
using Sentry.Extensibility;
using Sentry.Protocol.Envelopes;

namespace Shelter;

[Collection(nameof(WebExamples))]
public sealed class SentryExample
{
    [Secret]
    internal static readonly MdcKey<string> DoorCode = new("doorCode");

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_crash_is_reported_once_with_its_ids_and_context_and_a_refusal_is_not(bool isOursFirst)
    {
        var transport = new MemoryTransport();
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { EnvironmentName = "Production" });
        builder.WebHost.UseTestServer();
        if (isOursFirst)
        {
            builder.AddSpringwood();
        }

        AddSentry(builder);
        builder.AddSpringwood();
        builder.Services.Configure<SentryAspNetCoreOptions>(sentry =>
        {
            sentry.Dsn = "http://key@127.0.0.1:1/1";
            sentry.Transport = transport;
        });
        await using var app = builder.Build();
        app.MapGet("/staff", OnlyStaff);
        app.MapGet("/crash", Crash);
        app.MapGet("/logged", (ILogger<SentryExample> log) => log.ErrorWithId(new IOException("Late"), "Not fed"));
        await app.StartAsync();
        using var client = app.GetTestClient();

        Assert.Equal(HttpStatusCode.Unauthorized, (await client.GetAsync("/staff")).StatusCode);
        var crash = await client.GetAsync("/crash");
        string loggedId = await client.GetStringAsync("/logged");
        await SentrySdk.FlushAsync(TimeSpan.FromSeconds(30));

        var reports = transport.Events.ToArray();
        Assert.Equal(2, reports.Length);
        Assert.Equal((string)(await crash.Content.ReadFromJsonAsync<JsonNode>())["errorId"], reports[0]["errorId"]);
        Assert.Equal(crash.Headers.GetValues("X-Request-Id").Single(), reports[0]["requestId"]);
        Assert.Equal(("7", "***"), (reports[0]["dogId"], reports[0]["doorCode"]));
        Assert.Equal(loggedId, reports[1]["errorId"]);
        Assert.Contains("requestId", reports[1]);
    }

    private static void AddSentry(WebApplicationBuilder builder)
    {
        // <snippet web-sentry>
        builder.WebHost.UseSentry(sentry =>
        {
            sentry.AddExceptionFilterForType<AccessDeniedException>();          // 401 and 403 are answers
            sentry.AddExceptionFilterForType<ArgumentValidationException>();    // and so is 400
            sentry.SetBeforeSend(report =>
            {
                if (report is { Logger: null, Exception: { } exception })       // a logged error has its tags already
                {
                    report.SetTag("errorId", Mdc.ErrorIdOf(exception));
                    foreach (var (key, value) in Mdc.ContextOf(exception))
                    {
                        report.SetTag(key, $"{value}");
                    }
                }

                return report;
            });
        });
        // </snippet>
    }

    [Authorized]
    private static string OnlyStaff() => "staff";

    private static async Task Crash()
    {
        using var dog = Mdc.Push("dogId", 7);
        using var code = Mdc.Push(DoorCode, "1234");
        await Task.Yield();
        throw new IOException("The bowl is gone");
    }

    private sealed class MemoryTransport : ITransport
    {
        public ConcurrentQueue<Dictionary<string, string>> Events { get; } = [];

        public async Task SendEnvelopeAsync(Envelope envelope, CancellationToken cancellationToken = default)
        {
            foreach (var item in envelope.Items.Where(item => item.TryGetType() == "event"))
            {
                using var json = new MemoryStream();
                await item.Payload.SerializeAsync(json, null, cancellationToken);
                Events.Enqueue(JsonNode.Parse(json.ToArray())["tags"].AsObject().ToDictionary(t => t.Key, t => (string)t.Value));
            }
        }
    }
}
