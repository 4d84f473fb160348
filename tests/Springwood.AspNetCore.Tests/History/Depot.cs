using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Springwood;
using Springwood.Tests;

// Frames in a namespace of ours are not taken for the application's.
namespace Parcels;

/// <summary>One instance of a service with the page. Parcel 13 fails, here or in the service that this one calls.</summary>
internal sealed class Depot : IAsyncDisposable
{
    private readonly TempFolder _root = new();
    private WebApplication _app;

    public string Name { get; init; } = "Depot";

    public string Instance { get; init; } = "one";

    /// <summary>The appender "a", as XML.</summary>
    public string Appender { get; init; } = """<appender name="a" class="NOP"/>""";

    public string More { get; init; } = "";

    public int TailSize { get; init; } = 5000;

    public int Port { get; init; }

    /// <summary>The service that ships a parcel for this one.</summary>
    public Depot Carrier { get; init; }

    public Action<WebApplicationBuilder> Configure { get; init; }

    public HttpClient Client { get; private set; }

    public ILogger Log { get; private set; }

    public IServiceProvider Services => _app.Services;

    public LogEngine Engine => Services.GetRequiredService<LogEngine>();

    /// <summary>While this is not done, no request is answered.</summary>
    public Task Gate { get; set; } = Task.CompletedTask;

    public static string JsonFile(string path, string more = "") =>
        $"""<appender name="a" class="RollingFile" file="{path}" {more}><encoder class="Logstash"/></appender>""";

    public static string[] Messages(JsonNode answer) =>
        [.. answer["events"].AsArray().Where(e => e["wait"] is null).Select(e => (string)e["message"])];

    public async Task<Depot> StartAsync()
    {
        WriteConfiguration(More);
        var builder = WebApplication.CreateSlimBuilder(new WebApplicationOptions
        {
            EnvironmentName = "Production",
            ContentRootPath = _root.Root,
            Args = ["--hostBuilder:reloadConfigOnChange=false"],
        });
        builder.Environment.ApplicationName = Name;
        builder.Configuration.AddInMemoryCollection([new("Springwood:Logging:Instance", Instance)]);
        builder.WebHost.UseUrls($"http://127.0.0.1:{Port}");
        builder.AddSpringwood();
        builder.Services.AddAuthorization();
        Configure?.Invoke(builder);
        _app = builder.Build();
        Log = Services.GetRequiredService<ILoggerFactory>().CreateLogger($"Parcels.{Name}");
        _app.Use(async (context, next) =>
        {
            await Gate;
            await next(context);
        });
        _app.MapGet("/parcels/{parcelId}", SendAsync);
        _app.MapSpringwood(tailSize: TailSize).RequireAuthorization(policy => policy.RequireAssertion(_ => true));
        await _app.StartAsync();
        Client = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(_app.Urls.Single()) };
        return this;
    }

    public void WriteConfiguration(string more) => _root.Write("logback.xml", $"""
        <configuration>
          {Appender}
          {more}
          <logger name="Microsoft" level="WARN"/>
          <recorder level="DEBUG" logger="Parcels" capacity="100"/>
          <root level="INFO"><appender-ref ref="a"/></root>
        </configuration>
        """);

    /// <summary>Sends parcel 13, and returns the errorId of the answer.</summary>
    public async Task<string> FailAsync(string query = "")
    {
        using var response = await Client.GetAsync("/parcels/13" + query);
        return (string)(await response.Content.ReadFromJsonAsync<JsonNode>())["errorId"];
    }

    public void LogOrdinaryLines(int count)
    {
        for (int i = 0; i < count; i++)
        {
            using var unit = Mdc.Push("requestId", Random.Shared.GetHexString(16, lowercase: true));
            Log.Info($"Sorted parcel {i:@parcelId} for the morning van");
        }
    }

    public Task<JsonNode> SearchAsync(string text, string route = "search") =>
        Client.GetFromJsonAsync<JsonNode>($"/springwood/{route}?q={Uri.EscapeDataString(text)}");

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _app, null) is { } app)
        {
            await app.StopAsync();
            await app.DisposeAsync();
            Client.Dispose();
            _root.Dispose();
        }
    }

    private static void FindVan(int parcelId, int reasonLength)
    {
        try
        {
            throw new TimeoutException("No van came" + new string('!', reasonLength), new IOException("The gate is shut"));
        }
        catch (TimeoutException cause)
        {
            throw new InvalidOperationException($"Parcel {parcelId} cannot leave", cause);
        }
    }

    private async Task<string> SendAsync([Mdc] int parcelId, int lines = 0, int debugLines = 0, int reasonLength = 0)
    {
        Log.Info($"{Name:@depot} has parcel {parcelId}");
        for (int i = 0; i < lines + debugLines; i++)
        {
            Log.Log(i < lines ? LogLevel.Information : LogLevel.Debug, "Step {Step}", i);
        }

        // Logs keep milliseconds, and the tests compare the order.
        await Task.Delay(3);
        Log.Debug($"{Name:@depot} weighs it");
        await Task.Delay(3);
        if (Carrier is not null)
        {
            return await Carrier.Client.GetStringAsync($"/parcels/{parcelId}");
        }

        if (parcelId == 13)
        {
            FindVan(parcelId, reasonLength);
        }

        return "Sent";
    }
}
