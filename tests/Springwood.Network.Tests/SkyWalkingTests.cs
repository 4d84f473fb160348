using System.Diagnostics;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace Springwood.Network.Tests;

public sealed class SkyWalkingTests : ShippingFixture
{
    private const string Toolkit = "org.apache.skywalking.apm.toolkit.log.logback.v1.x.";

    private static readonly string Header = HeaderOf("a4ec6f.74.1009");

    [Theory]
    [InlineData("TraceIdPatternLogbackLayout", "%tid %sw_ctx %X{dog}")]
    [InlineData("mdc.TraceIdMDCPatternLogbackLayout", "%X{tid} %X{sw_ctx} %X{dog}")]
    public void The_ids_come_from_a_header_or_the_activity_or_are_not_available(string layout, string pattern)
    {
        using var engine = LogEngine.Load(Config(layout, pattern));
        using var dog = Mdc.Push("dog", "Hugo");
        Activity.Current = null;

        Log(engine, "outside");
        using var activity = new Activity("work").Start();
        Log(engine, "inside");
        Mdc.With(("sw8", Header), () => Log(engine, "from Java"));
        Mdc.With(("sw8", HeaderOf("x]\nforged")), () => Log(engine, "forged"));

        string own = $"TID:{activity.TraceId} SW_CTX:[shelter,one,{activity.TraceId},{activity.SpanId},0] Hugo";
        Assert.Equal(
            ["TID:N/A SW_CTX:[shelter,one,N/A,N/A,-1] Hugo", own,
                "TID:a4ec6f.74.1009 SW_CTX:[shelter,one,a4ec6f.74.1009,a4ec6f.74.1008,2] Hugo", own],
            Folder.Lines("out.log"));
    }

    [Fact]
    public void Its_own_json_has_the_trace_and_the_level_and_is_what_the_error_for_its_grpc_appender_advises()
    {
        using var server = new HttpServer();
        using var engine = Load("Http", $"""
            <url>{server.Url}/v3/logs</url><format>Array</format><eventIdField>[ignore]</eventIdField>
            <encoder class="SkyWalking"/>
            """);

        Mdc.With(("sw8", Header), () => LogInFull(engine));

        var log = Assert.Single(JsonNode.Parse(Assert.Single(server.Requests).Body).AsArray()).AsObject();
        Assert.Equal(["timestamp", "service", "serviceInstance", "traceContext", "tags", "body"], log.Select(field => field.Key));
        Assert.Equal(
            """{"traceId":"a4ec6f.74.1009","traceSegmentId":"a4ec6f.74.1008","spanId":2}""", log["traceContext"].ToJsonString());
        Assert.Equal("""{"key":"level","value":"ERROR"}""", log["tags"]["data"][0].ToJsonString());
        Assert.Matches("(?s)^Fed Hugo 2.5 g .*dogId=123.*The bowl is empty", (string)log["body"]["text"]["text"]);
        Assert.Contains("<encoder class=\"SkyWalking\"/>", ErrorOf(Toolkit + "log.GRPCLogClientAppender", ""));
    }

    [Fact]
    public async Task A_requests_header_names_the_trace()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Configuration["Springwood:Logging:Config"] = Config("TraceIdPatternLogbackLayout", "%m %tid");
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.AddSpringwood();
        await using var app = builder.Build();
        app.MapGet("/", () =>
        {
            using var inner = new Activity("inner").Start();
            app.Logger.Info("Woof");
        });
        await app.StartAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.DefaultRequestHeaders.Add("sw8", Header);

        await client.GetAsync(app.Urls.First());

        Assert.Contains("Woof TID:a4ec6f.74.1009", Folder.Lines("out.log"));
    }

    private static string HeaderOf(string traceId) => $"1-{Encode(traceId)}-{Encode("a4ec6f.74.1008")}-2-YQ==-Yg==-Yw==-ZA==";

    private static string Encode(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));

    private string Config(string layout, string pattern) => Folder.Write("logback.xml", Xml("File", $"""
        <file>{Folder["out.log"]}</file>
        <encoder class="ch.qos.logback.core.encoder.LayoutWrappingEncoder">
          <layout class="{Toolkit}{layout}"><Pattern>{pattern}%n</Pattern></layout>
        </encoder>
        """).Replace("<configuration>", """
        <configuration><property name="SW_AGENT_NAME" value="shelter"/><property name="SW_AGENT_INSTANCE_NAME" value="one"/>
        """));
}
