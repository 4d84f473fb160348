using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;

namespace Springwood.AspNetCore.Tests.Recording;

/// <summary>One instance of a service on loopback, which logs JSON to a file at the default levels.</summary>
internal sealed class Node : IAsyncDisposable
{
    private readonly TempFolder _root = new();
    private bool _isDisposed;

    public WebApplication App { get; private set; }

    public HttpClient Client { get; private set; }

    public LogEngine Engine => App.Services.GetRequiredService<LogEngine>();

    public ILogger Log => Engine.CreateLogger("App");

    public JsonNode[] Events
    {
        get
        {
            Engine.Flush();
            using var file = new StreamReader(File.Open(_root["app.json"], FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
            return [.. file.ReadToEnd().Split('\n')[..^1].Select(line => JsonNode.Parse(line))];
        }
    }

    public string[] Messages => [.. Events.Select(e => (string)e["message"])];

    /// <summary>The waits in the log, without their durations.</summary>
    public string[] Waits =>
    [
        .. Events.Where(e => (string)e["logger_name"] == "Springwood.Waits")
            .Select(e => System.Text.RegularExpressions.Regex.Replace((string)e["message"], @"^Waited \d+\.\d ms for ", "")),
    ];

    /// <param name="settings">Settings under Springwood:Logging, as "Key=value".</param>
    public static async Task<Node> StartAsync(
        string[] settings, Action<WebApplication> map = null, Action<IServiceCollection> add = null)
    {
        var node = new Node();
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            EnvironmentName = "Development",
            ContentRootPath = node._root.Root,
            ApplicationName = typeof(Node).Assembly.GetName().Name,
            Args = ["--hostBuilder:reloadConfigOnChange=false"],
        });
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        string[] file = ["Type=File", $"File={node._root["app.json"]}", "Encoder:Type=Logstash"];
        builder.Configuration.AddCommandLine(
            [.. file.Select(setting => $"Appenders:file:{setting}").Concat(settings).Select(s => $"--Springwood:Logging:{s}")]);
        builder.Logging.ClearProviders();
        add?.Invoke(builder.Services);
        builder.AddSpringwood();
        node.App = builder.Build();
        map?.Invoke(node.App);
        await node.App.StartAsync();
        node.Client = new(new SocketsHttpHandler { UseProxy = false, ActivityHeadersPropagator = null })
        {
            BaseAddress = new(node.App.Urls.Single()),
        };
        return node;
    }

    public JsonNode Event(string message) => Assert.Single(Events, e => (string)e["message"] == message);

    /// <summary>Runs work as a unit of this service, which then logs an error.</summary>
    public async Task FailAfterAsync(Func<Task> work)
    {
        using var unit = Mdc.Begin(App.Services);
        Mdc.Enrich("runId", "run-1");
        await work();
        Log.Error($"Failed");
    }

    public JsonNode Get(string path) => JsonNode.Parse(Client.GetStringAsync("/springwood/" + path).GetAwaiter().GetResult());

    /// <summary>Returns the reason for a refusal, or null.</summary>
    public async Task<string> PostAsync(string path, object body)
    {
        using var answer = await Client.PostAsJsonAsync("/springwood/" + path, body);
        return answer.IsSuccessStatusCode ? null : (string)JsonNode.Parse(await answer.Content.ReadAsStringAsync())["detail"];
    }

    public async ValueTask DisposeAsync()
    {
        if (!Interlocked.Exchange(ref _isDisposed, true))
        {
            Client.Dispose();
            await App.StopAsync();
            await App.DisposeAsync();
            _root.Dispose();
        }
    }
}
