using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace Springwood.Packages.Tests;

[Collection(nameof(PackageFeed))]
public sealed class TransportPackageTests(PackageFeed feed)
{
    private const string Token = "hunter2-token";

    private readonly ConcurrentQueue<string> _messages = new();
    private volatile bool _isUp;

    [Fact]
    public void A_third_partys_transport_gets_the_spool_halving_and_hidden_credentials()
    {
        using var project = feed.NewProject("Transport", "Springwood.Logging");
        PackageFeed.Dotnet(project.Root, "build", "-o", "out");
        using var hub = new HttpListener();
        string url = $"http://127.0.0.1:{Postgres.FreePort()}/";
        hub.Prefixes.Add(url);
        hub.Start();
        _ = Task.Run(() => Serve(hub));
        project.Write("logback.xml", $"""
            <configuration>
              <appender name="hub" class="Hub" url="{url}" token="{Token}" spool="spool"/>
              <root level="INFO"><appender-ref ref="hub"/></root>
            </configuration>
            """);

        using var whileDown = new ChildProcess(project.Root, ["dotnet", project["out/Transport.dll"], "one", "poison", "two"]);
        Assert.Equal("written 0, dropped 0", whileDown.Succeed().Trim());
        _isUp = true;
        using var whenUp = new ChildProcess(project.Root, ["dotnet", project["out/Transport.dll"], "three"]);

        Assert.Equal("written 3, dropped 1", whenUp.Succeed().Trim());
        Assert.Equal(["one", "two", "three"], _messages);
        Assert.Contains("HTTP 503 Busy, ****", whileDown.Error);
        Assert.Contains("HTTP 400", whenUp.Error);
    }

    private async Task Serve(HttpListener hub)
    {
        while (true)
        {
            var exchange = await hub.GetContextAsync();
            using var body = new StreamReader(exchange.Request.InputStream);
            string[] lines = (await body.ReadToEndAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
            string[] messages = [.. lines.Select(line => (string)JsonNode.Parse(line)["message"])];
            exchange.Response.StatusCode = (_isUp, messages.Contains("poison")) switch
            {
                (false, _) => 503,
                (_, true) => 400,
                _ => 200,
            };
            foreach (string message in exchange.Response.StatusCode == 200 ? messages : [])
            {
                _messages.Enqueue(message);
            }

            exchange.Response.Close(Encoding.UTF8.GetBytes($"Busy, {Token}"), willBlock: true);
        }
    }
}
