using System.Collections.Concurrent;
using System.Diagnostics;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Springwood.Network.Tests;

public sealed class OtlpTests(AspireDashboard dashboard) : ShippingFixture, IClassFixture<AspireDashboard>
{
    private readonly string _service = $"test{Guid.NewGuid():N}";
    private readonly ConcurrentQueue<(long At, string Body)> _requests = [];

    [Theory]
    [InlineData("grpc")]
    [InlineData("http/protobuf")]
    public void A_record_has_its_time_trace_context_arguments_and_exception(string protocol)
    {
        using var engine = Load("io.opentelemetry.instrumentation.logback.appender.v1_0.OpenTelemetryAppender",
            ToDashboard(protocol) + "<captureMdcAttributes>*</captureMdcAttributes>");

        var activity = LogInFull(engine);

        var record = Assert.Single(dashboard.Logs(_service));
        Assert.Equal(
            ("Fed Hugo 2.5 g", "Shelter.Dogs", 17), (BodyOf(record), (string)record["scope"], (int)record["severityNumber"]));
        Assert.Equal(($"{activity.TraceId}", $"{activity.SpanId}"), ((string)record["traceId"], (string)record["spanId"]));
        Assert.Equal(
            ["123", Nasty, "2.5", "System.InvalidOperationException"],
            ((string[])["dogId", "owner", "grams", "exception.type"]).Select(key => AttributeOf(record, key)));
        Assert.Equal((1, 0), Counts(engine));
    }

    [Fact]
    public void Any_text_arrives_as_text()
    {
        using var engine = LogEngine.Create(log => log.Otlp(dashboard.Http).Set("serviceName", _service));

        Log(engine, Nasty, Megabyte);
        engine.Flush();

        Assert.Equal([Nasty, Megabyte], dashboard.Logs(_service).Select(BodyOf));
    }

    [Fact]
    public void Events_of_a_killed_process_arrive_with_their_own_times_when_the_server_is_back()
    {
        int size = Environment.GetEnvironmentVariable("FULL_OUTAGE") is null ? 5_000 : 200_000;
        string config = Folder.Write("logback.xml",
            Xml("Otlp", $"<endpoint>{dashboard.Http}</endpoint><serviceName>{_service}</serviceName><spool>spool</spool>"));
        string[] command = [.. ChildProcess.CommandOf("tests/Springwood.Network.Probe"), config];
        dashboard.Stop();
        using (var killed = new ChildProcess(Folder.Root, command))
        {
            killed.Input.WriteLine($"0 {size}");
            killed.WaitForOutput("logged");
        }

        long killedAt = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        dashboard.Start();
        using var next = new ChildProcess(Folder.Root, command);
        next.Input.Close();
        next.Succeed(600);

        var records = dashboard.Logs(_service);
        Assert.Equal(Numbers(0, size),
            records.DistinctBy(record => AttributeOf(record, "log.record.uid")).Select(BodyOf).OrderBy(int.Parse));
        Assert.All(records,
            record => Assert.InRange(long.Parse((string)record["timeUnixNano"]) / 1_000_000, killedAt - 600_000, killedAt));
    }

    [Theory]
    [InlineData("grpc")]
    [InlineData("http/protobuf")]
    public void A_running_appender_keeps_its_events_through_a_restart_of_the_server(string protocol)
    {
        using var engine = Load("Otlp", ToDashboard(protocol) + "<maxRetryDelay>200</maxRetryDelay>");
        Log(engine, Numbers(0, 500));
        AwaitCounted(engine, 500);

        dashboard.Stop();
        try
        {
            Log(engine, Numbers(500, 1000));
            AwaitFault(engine);
        }
        finally
        {
            dashboard.Start();
        }

        AwaitCounted(engine, 1000);
        Assert.Equal((1000, 0), Counts(engine));
        Assert.Equal(Numbers(500, 1000), dashboard.Logs(_service).Select(BodyOf).Distinct().OrderBy(int.Parse));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_pause_that_the_server_asks_for_is_kept_even_through_a_flush(bool isGrpc)
    {
        byte[] retryInfo = [0x0A, 40, .. "type.googleapis.com/google.rpc.RetryInfo"u8, 0x12, 4, 0x0A, 2, 0x08, 1];
        await using var server = await Serve(isGrpc, (context, _) =>
        {
            var headers = context.Response.Headers;
            bool isFirst = _requests.Count == 1;
            (context.Response.StatusCode, headers.RetryAfter) = isFirst && !isGrpc ? (429, "1") : (200, null);
            headers["grpc-status"] = isFirst ? "8" : "0";
            headers["grpc-status-details-bin"] = Convert.ToBase64String([0x1A, (byte)retryInfo.Length, .. retryInfo])
                .TrimEnd('=');
            return Task.CompletedTask;
        });
        using var engine = LogEngine.Create(
            log => log.Otlp(server.Urls.First()).Set("protocol", isGrpc ? "grpc" : "http/protobuf"));

        Log(engine, "Woof");

        AwaitCounted(engine, 1);
        Assert.Equal(((1, 0), 2), (Counts(engine), _requests.Count));
        Assert.True(Stopwatch.GetElapsedTime(_requests.First().At, _requests.Last().At) >= TimeSpan.FromSeconds(0.98));
    }

    [Fact]
    public async Task A_bad_request_is_split_until_only_the_bad_event_is_dropped()
    {
        await using var server = await Serve(
            false, (context, body) => Task.FromResult(context.Response.StatusCode = body.Contains("poison") ? 400 : 200));
        using var engine = LogEngine.Create(log => log.Otlp(server.Urls.First()));

        Log(engine, [.. Numbers(0, 40), "poison", .. Numbers(40, 99)]);
        engine.Flush();

        Assert.Equal((99, 1), Counts(engine));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_internal_error_for_one_record_blocks_no_other(bool isGrpc)
    {
        await using var server = await Serve(isGrpc, (context, body) =>
        {
            context.Response.StatusCode = body.Contains("poison") && !isGrpc ? 500 : 200;
            context.Response.Headers["grpc-status"] = body.Contains("poison") ? "13" : "0";
            return Task.CompletedTask;
        });
        using var engine = LogEngine.Create(
            log => log.Otlp(server.Urls.First()).Set("protocol", isGrpc ? "grpc" : "http/protobuf"));

        Log(engine, [.. Numbers(0, 40), "poison", .. Numbers(40, 99)]);

        AwaitCounted(engine, 100);
        Assert.Equal((99, 1), Counts(engine));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_exporters_own_retries_double_nothing(bool isGrpc)
    {
        await using var server = await Serve(isGrpc, (context, _) =>
        {
            context.Response.StatusCode = _requests.Count == 1 && !isGrpc ? 503 : 200;
            context.Response.Headers["grpc-status"] = _requests.Count == 1 ? "14" : "0";
            return Task.CompletedTask;
        });

        LogOneInProcess(new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = server.Urls.First(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = isGrpc ? "grpc" : "http/protobuf",
            ["OTEL_DOTNET_EXPERIMENTAL_OTLP_RETRY"] = "in_memory",
        });

        Assert.Equal(2, _requests.Count);
    }

    [Theory]
    [InlineData("OTEL_SDK_DISABLED", "TRUE")]
    [InlineData("OTEL_LOGS_EXPORTER", "none")]
    public async Task The_environment_can_turn_it_off(string variable, string value)
    {
        await using var server = await Serve(false, (_, _) => Task.CompletedTask);

        string status = LogOneInProcess(new() { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = server.Urls.First(), [variable] = value });

        Assert.Equal((0, ""), (_requests.Count, status));
    }

    [Fact]
    public async Task The_environment_names_the_issuer_and_the_clients_certificate()
    {
        string client = null;
        await using var server = await Serve(
            false, (context, _) => Task.FromResult(client = context.Connection.ClientCertificate.Subject), isMutualTls: true);
        var own = Certificates.For("shelter");

        LogOneInProcess(new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"https://localhost:{new Uri(server.Urls.First()).Port}",
            ["OTEL_EXPORTER_OTLP_CERTIFICATE"] = Folder.Write("issuer.pem", Certificates.Issuer.ExportCertificatePem()),
            ["OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE"] = Folder.Write("own.pem", own.ExportCertificatePem()),
            ["OTEL_EXPORTER_OTLP_CLIENT_KEY"] = Folder.Write("own.key", own.GetRSAPrivateKey().ExportPkcs8PrivateKeyPem()),
        });

        Assert.Equal("CN=shelter", client);
    }

    [Fact]
    public async Task A_partial_success_is_counted_and_not_sent_again()
    {
        await using var server = await Serve(false, async (context, _) =>
        {
            context.Response.ContentType = "application/x-protobuf";
            await context.Response.Body.WriteAsync((byte[])[0x0A, 11, 0x08, 2, 0x12, 7, .. "too old"u8]);
        });
        using var engine = LogEngine.Create(log => log.Otlp(server.Urls.First()).Batch(5, TimeSpan.FromHours(1)));

        Log(engine, Numbers(0, 5));
        engine.Flush();

        Assert.Equal(((3, 2), 1), (Counts(engine), _requests.Count));
        Assert.Contains("too old", StatusOf(engine));
    }

    [Fact]
    public async Task A_refused_key_keeps_the_events_and_is_not_shown()
    {
        await using var server = await Serve(false, (context, _) =>
        {
            context.Response.StatusCode = 401;
            return context.Response.WriteAsync(
                $"{context.Request.Path} does not take {context.Request.Headers.Authorization.ToString()[7..]}");
        });
        using var engine = Load("Otlp", $"""
            <endpoint>{server.Urls.First()}</endpoint><header>Authorization=Bearer hunter2</header>
            <shutdownGracePeriod>0</shutdownGracePeriod>
            """);

        Log(engine, "Woof");

        Assert.Contains("HTTP 401 /v1/logs does not take ****", AwaitFault(engine));
        Assert.Equal((0, 0), Counts(engine));
    }

    private static string BodyOf(JsonNode record) => (string)record["body"]["stringValue"];

    private static string AttributeOf(JsonNode record, string key) =>
        record["attributes"].AsArray().Single(attribute => (string)attribute["key"] == key)["value"].AsObject().First()
            .Value.ToString();

    private string ToDashboard(string protocol) => $"""
        <endpoint>{(protocol == "grpc" ? dashboard.Grpc : dashboard.Http)}</endpoint><protocol>{protocol}</protocol>
        <serviceName>{_service}</serviceName>
        """;

    /// <summary>Returns what the status channel has printed.</summary>
    private string LogOneInProcess(Dictionary<string, string> environment)
    {
        string config = Folder.Write("logback.xml", """
            <configuration>
              <appender name="a" class="Otlp"><shutdownGracePeriod>20 seconds</shutdownGracePeriod></appender>
              <root level="INFO"><appender-ref ref="a"/></root>
            </configuration>
            """);
        using var process = new ChildProcess(
            Folder.Root, [.. ChildProcess.CommandOf("tests/Springwood.Network.Probe"), config], environment);
        process.Input.WriteLine("0 1");
        process.Input.Close();
        process.Succeed();
        return process.Error;
    }

    /// <summary>A server whose answers the dashboard cannot be made to give.</summary>
    private async Task<WebApplication> Serve(bool isGrpc, Func<HttpContext, string, Task> answer, bool isMutualTls = false)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0").ConfigureKestrel(kestrel =>
            kestrel.ConfigureEndpointDefaults(endpoint =>
            {
                endpoint.Protocols = isGrpc ? HttpProtocols.Http2 : HttpProtocols.Http1;
                if (isMutualTls)
                {
                    endpoint.UseHttps(new HttpsConnectionAdapterOptions
                    {
                        ServerCertificate = Certificates.For("localhost"),
                        ClientCertificateMode = ClientCertificateMode.RequireCertificate,
                        ClientCertificateValidation = (_, _, _) => true,
                    });
                }
            }));
        var app = builder.Build();
        app.Run(async context =>
        {
            string body = await new StreamReader(context.Request.Body, Encoding.Latin1).ReadToEndAsync();
            _requests.Enqueue((Stopwatch.GetTimestamp(), body));
            await answer(context, body);
        });
        await app.StartAsync();
        return app;
    }
}
