using System.Net;
using System.Text.Json.Nodes;
using Springwood.Components;

namespace Acceptance;

/// <summary>A request reaches a component, and its failure is in the log that the published file sets up.</summary>
internal static class ServiceCheck
{
    public static async Task RunAsync()
    {
        var problem = await ServeAsync();

        var events = File.ReadLines("service.json").Select(line => JsonNode.Parse(line)).ToList();
        Expect.Lines(
            ["Opened", "Walking 7", "Back from walk 7", "Walking 0", "Closed"],
            events.Where(e => (string)e["logger_name"] == typeof(Kennel).FullName && (string)e["level"] == "INFO")
                .Select(e => (string)e["message"]));
        var walk = events.Single(e => (string)e["message"] == "Back from walk 7");
        Expect.Equal(("r-1", 7), ((string)walk["requestId"], (int)walk["dogId"]), "a subscriber's context");
        var failure = events.Single(e => (string)e["level"] == "ERROR");
        Expect.Equal(((string)problem["errorId"], 0), ((string)failure["errorId"], (int)failure["dogId"]), "the failure's ids");
        Expect.Equal("leash", (string)failure["step"], "the context at the throw");
    }

    /// <summary>Makes a request that succeeds and one that fails, and returns the answer to the second.</summary>
    private static async Task<JsonNode> ServeAsync()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.AddSpringwood();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        await using var app = builder.Build();
        app.MapGet("/dogs/{dogId}/walk", ([Mdc] int dogId, Kennel kennel) => kennel.WalkAsync(dogId));
        await app.StartAsync();

        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(app.Urls.First()) };
        client.DefaultRequestHeaders.Add("X-Request-ID", "r-1");
        Expect.Equal("walked 7", await client.GetStringAsync("/dogs/7/walk"), "the response");
        using var failed = await client.GetAsync("/dogs/0/walk");
        Expect.Equal(HttpStatusCode.InternalServerError, failed.StatusCode, "the status");
        var problem = JsonNode.Parse(await failed.Content.ReadAsStringAsync());
        await app.StopAsync();
        return problem;
    }
}

internal sealed record Walked(int DogId);

[Component, Log]
internal sealed partial class Kennel(IEventBus events)
{
    [Timed]
    public async Task<string> WalkAsync(int dog)
    {
        Log.Info($"Walking {dog}");
        using var step = Mdc.Push("step", "leash");
        await Task.Yield();
        ArgumentOutOfRangeException.ThrowIfZero(dog);
        await events.PublishAsync(new Walked(dog));
        return $"walked {dog}";
    }

    [PostConstruct]
    private async Task OpenAsync()
    {
        await Task.Yield();
        Log.Info("Opened");
    }

    [Subscribe]
    private async ValueTask On(Walked walk)
    {
        await Task.Yield();
        Log.Info($"Back from walk {walk.DogId}");
    }

    // The start fails if the zone is not found.
    [Scheduled("0 0 3 1 1 *", Zone = "Asia/Shanghai")]
    private void Sweep()
    {
    }

    [PreDestroy]
    private void Close() => Log.Info("Closed");
}
