using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;

namespace Springwood.Hosts.Tests;

public sealed class WebSocketHubTests() : HubTests(HttpTransportType.WebSockets);

public sealed class ServerSentHubTests() : HubTests(HttpTransportType.ServerSentEvents);

public sealed class LongPollingHubTests() : HubTests(HttpTransportType.LongPolling);

public abstract class HubTests(HttpTransportType transport)
{
    [Fact]
    public async Task Each_call_is_a_unit_with_its_user_and_parameters()
    {
        await using var app = new Application().Start();
        await using var hub = await ConnectAsync(app, "keeper");

        Assert.Equal("open", await hub.InvokeAsync<string>("Do", "unlock", 7));
        await hub.InvokeAsync<string>("Do", "feed", 8);

        var first = app.Line("Doing unlock").Context;
        var second = app.Line("Doing feed").Context;
        Assert.Equal((7, 8, "keeper"), (first["dogId"], second["dogId"], second["userName"]));
        Assert.Equal(first["requestId"], second["requestId"]);
        Assert.NotEqual(first["runId"], second["runId"]);
    }

    [Theory]
    [InlineData("unlock", "403 Forbidden")]
    [InlineData("rename", "400 Bad Request")]
    [InlineData("miss", "404 Not Found")]
    public async Task A_refusal_tells_its_status_and_is_no_error(string what, string status)
    {
        await using var app = new Application().Start();
        await using var hub = await ConnectAsync(app, "visitor");

        var refusal = await Assert.ThrowsAsync<HubException>(() => hub.InvokeAsync<string>("Do", what, 7));

        Assert.Contains(status, refusal.Message);
        app.Logs.Logged(LogLevel.Error).Never();
    }

    [Fact]
    public async Task A_crash_gives_its_id_and_no_internals()
    {
        await using var app = new Application().Start();
        await using var hub = await ConnectAsync(app, "keeper");

        var failure = await Assert.ThrowsAsync<HubException>(() => hub.InvokeAsync<string>("Do", "crash", 7));

        AssertIsLogged(app, failure);
        Assert.DoesNotContain("gate", failure.Message);
        Assert.Equal("kibble", await hub.InvokeAsync<string>("Do", "feed", 7));
    }

    [Fact]
    public async Task A_stream_is_one_unit_to_its_end()
    {
        await using var app = new Application().Start();
        await using var hub = await ConnectAsync(app, "keeper");

        Assert.Equal(["kibble", "open"], await hub.StreamAsync<string>("Watch", "unlock", 7).ToListAsync());
        Assert.Equal(app.Line("Doing look").Context["runId"], app.Line("Doing unlock").Context["runId"]);

        var failing = hub.StreamAsync<string>("Watch", "crash", 7);
        AssertIsLogged(app, await Assert.ThrowsAsync<HubException>(async () => await failing.ToListAsync()));
    }

    [Fact]
    public async Task A_channel_that_fails_gives_its_status_or_its_id()
    {
        await using var app = new Application().Start();
        await using var hub = await ConnectAsync(app, "keeper");
        Task<List<string>> ListenAsync(string what) => hub.StreamAsync<string>("Listen", what, 7).ToListAsync().AsTask();

        Assert.Equal(["kibble", "open"], await ListenAsync("unlock"));
        Assert.Contains("404 Not Found", (await Assert.ThrowsAsync<HubException>(() => ListenAsync("miss"))).Message);
        AssertIsLogged(app, await Assert.ThrowsAsync<HubException>(() => ListenAsync("crash")));
    }

    private static void AssertIsLogged(Application app, HubException failure)
    {
        string id = failure.Message.Split("errorId=")[1];
        app.Logs.Logged(LogLevel.Error).WithContext("errorId", id).WithContext("dogId", 7).WithException<IOException>().Once();
        app.Logs.Logged(LogLevel.Error).WithException<HubException>().Never();
    }

    private async Task<HubConnection> ConnectAsync(Application app, string user)
    {
        var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(app.Address, "/hub"), transport, http => http.Cookies.Add(app.Address, new Cookie("user", user)))
            .Build();
        await hub.StartAsync();
        return hub;
    }
}
