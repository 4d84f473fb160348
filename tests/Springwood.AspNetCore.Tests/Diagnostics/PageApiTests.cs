using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace Springwood.AspNetCore.Tests;

public class PageApiTests
{
    [Fact]
    public async Task Outside_Development_it_does_not_start_without_a_policy()
    {
        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => PageService.StartAsync("Production"));
        await Assert.ThrowsAsync<InvalidOperationException>(
            () => PageService.StartAsync("Staging", app => app.MapSpringwood().RequireAuthorization("Operators").AllowAnonymous()));
        await using var inGroup = await PageService.StartAsync(
            "Production", app => app.MapGroup("/ops").RequireAuthorization("Operators").MapSpringwood());

        Assert.Contains("RequireAuthorization", refusal.Message);
        Assert.Equal(HttpStatusCode.Unauthorized, (await inGroup.GetAsync("/ops/springwood/events")).StatusCode);
    }

    [Fact]
    public async Task With_the_engine_off_the_service_starts_and_the_page_says_why_it_is_gone()
    {
        await using var service = await new Service
        {
            Environment = "Development",
            Before = builder => builder.Configuration["Springwood:Logging:Enabled"] = "false",
        }.StartAsync(app => app.MapSpringwood());

        var answer = await service.GetAsync("/springwood");

        Assert.Equal(HttpStatusCode.ServiceUnavailable, answer.StatusCode);
        Assert.Contains("Springwood:Logging:Enabled", await answer.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task The_recorder_hides_no_change_and_writes_for_a_request_that_is_answered_with_5xx()
    {
        await using var service = await new Service
        {
            Environment = "Development",
            After = builder => builder.AddSpringwood(log => log.Recorder()),
        }.StartAsync(app =>
        {
            app.MapSpringwood();
            app.MapGet("/busy", () =>
            {
                Service.Log.Debug($"No keeper is free");
                return Results.StatusCode(503);
            });
        });

        await service.GetAsync("/busy");
        await PostAsync(service, "loggers/ROOT", """{"configuredLevel":"ERROR"}""");

        Assert.Equal(["(anonymous) set the level of ROOT to ERROR"], await MessagesAsync(service, "logger=Web.Diagnostics"));
        Assert.Equal(["No keeper is free"], await MessagesAsync(service, "logger=App&context=recorded=failed"));
    }

    [Fact]
    public async Task An_open_page_adds_no_completion_lines_unless_it_is_refused()
    {
        await using var service = await new Service { Settings = ["CompletionLine=true"], After = PageService.AddUsers }
            .StartAsync(PageService.MapForOperators);

        await service.GetAsync("/springwood/status");
        service.Client.DefaultRequestHeaders.Add("User", "ann");
        await GetAsync(service, "events");
        await service.StopAsync();

        service.Logs.Logged().WithValue("route", "/springwood/status").WithValue("status", 401).Once();
        service.Logs.Logged().WithValue("route", "/springwood/events").Never();
    }

    [Fact]
    public async Task Levels_have_the_shape_of_Actuators_and_a_change_is_logged_with_its_user_even_if_it_silences_all()
    {
        await using var service = await PageService.StartAsync("Production", PageService.MapForOperators);
        Assert.Equal(HttpStatusCode.Forbidden, (await PostAsync(service, "loggers/App", "{}", ("User", "bob"))).StatusCode);
        service.Client.DefaultRequestHeaders.Add("User", "ann");

        Assert.Equal(HttpStatusCode.NoContent, (await PostAsync(service, "loggers/App", """{"configuredLevel":"debug"}""")).StatusCode);
        var all = await GetAsync(service, "loggers");
        Assert.Equal(HttpStatusCode.NotFound, (await service.Client.GetAsync("/springwood/loggers/App.Unknown")).StatusCode);
        Assert.Equal("DEBUG", (string)(await GetAsync(service, "loggers/App"))["configuredLevel"]);
        Assert.NotNull((await GetAsync(service, "loggers/root"))["effectiveLevel"]);
        await PostAsync(service, "loggers/App.Kennel.Door", """{"configuredLevel":"WARN"}""");
        var child = await GetAsync(service, "loggers/App.Kennel");
        await PostAsync(service, "loggers/App", """{"configuredLevel":null}""");
        await PostAsync(service, "loggers/ROOT", """{"configuredLevel":"OFF"}""");

        Assert.Equal(
            ["instance", "canShare", "instances", "levels", "loggers", "groups"], all.AsObject().Select(member => member.Key));
        Assert.StartsWith(
            """{"configuredLevel":"DEBUG","effectiveLevel":"DEBUG","source":"a live change","scope":"instance",""",
            all["loggers"]["App"].ToJsonString());
        Assert.Contains("logback.xml:", (string)all["loggers"]["ROOT"]["source"]);
        Assert.Equal("""{"configuredLevel":null,"effectiveLevel":"DEBUG","source":"a live change, from App"}""", child.ToJsonString());
        Assert.Equal(
            [
                "ann set the level of App to DEBUG", "ann set the level of App.Kennel.Door to WARN",
                "ann cleared the level of App", "ann set the level of ROOT to OFF",
            ],
            await MessagesAsync(service, "logger=Diagnostics"));
    }

    [Theory]
    [InlineData("Sec-Fetch-Site", "cross-site", "{}", 403)]
    [InlineData("Sec-Fetch-Site", "same-site", "{}", 403)]
    [InlineData("Origin", "http://elsewhere.invalid", "{}", 403)]
    [InlineData("Origin", "null", "{}", 403)]
    [InlineData("Any", "", """{"configuredLevel":"LOUD"}""", 400)]
    [InlineData("Any", "", """{"level":"DEBUG"}""", 400)]
    [InlineData("Any", "", "[", 400)]
    public async Task A_change_from_another_site_or_with_a_bad_body_is_refused(string header, string value, string body, int status)
    {
        await using var service = await PageService.StartAsync();

        var refused = await PostAsync(service, "loggers/App", body, (header, value));
        var form = await service.Client.PostAsync("/springwood/loggers/App", new StringContent("{}"));

        Assert.Equal((status, 415), ((int)refused.StatusCode, (int)form.StatusCode));
        Assert.Empty(await MessagesAsync(service, "logger=Diagnostics"));
    }

    [Fact]
    public async Task A_target_shows_one_requests_debug_lines_and_no_caller_can_ask_for_them()
    {
        await using var service = await PageService.StartAsync();
        await PostAsync(service, "targets", """{"key":"dogId","value":7}""");
        await PostAsync(service, "targets", """{"key":"card","value":"4111"}""");

        await Task.WhenAll(Enumerable.Range(1, 10).Select(id =>
            service.GetAsync($"/dogs/{id}?note=x&level=Debug", ("baggage", "dogId=7"), ("X-Log-Level", "Debug"))));
        var targets = (await GetAsync(service, "targets"))["targets"];
        await PostAsync(service, "targets/remove", $$"""{"id":"{{targets[0]["id"]}}"}""");
        await service.GetAsync("/dogs/7?note=x");

        Assert.Equal(["Looking up dog 7"], (await MessagesAsync(service, "logger=App")).Where(message => message != "Fed with x"));
        Assert.Equal("***", (string)targets[1]["value"]);
        Assert.DoesNotContain("4111", string.Concat(await MessagesAsync(service, "")));
    }

    [Theory]
    [InlineData("""{"key":"dogId","value":7,"loger":"App"}""")]
    [InlineData("""{"key":"dogId","value":7,"level":"OFF"}""")]
    public async Task A_target_that_would_not_do_what_it_says_is_refused(string body)
    {
        await using var service = await PageService.StartAsync();

        Assert.Equal(HttpStatusCode.BadRequest, (await PostAsync(service, "targets", body)).StatusCode);
        Assert.Empty((await GetAsync(service, "targets"))["targets"].AsArray());
    }

    [Fact]
    public async Task A_tab_that_stops_reading_holds_up_no_log_call()
    {
        await using var service = await PageService.StartAsync();
        string note = new('x', 7000);
        await Task.WhenAll(Enumerable.Range(100, 500).Select(id => service.GetAsync($"/dogs/{id}?note={note}")));
        using var stalled = new TcpClient { ReceiveBufferSize = 1024 };
        await stalled.ConnectAsync(IPAddress.Loopback, service.Client.BaseAddress.Port);
        await stalled.GetStream().WriteAsync(Encoding.ASCII.GetBytes(
            string.Concat(Enumerable.Repeat("GET /springwood/events HTTP/1.1\r\nHost: localhost\r\n\r\n", 20))));
        await stalled.GetStream().ReadExactlyAsync(new byte[1]);

        await service.GetAsync("/dogs/1?note=after");

        Assert.Equal(["Fed with after"], await MessagesAsync(service, "context=dogId=1"));
    }

    private static async Task<JsonNode> GetAsync(Service service, string path) =>
        JsonNode.Parse(await service.Client.GetStringAsync("/springwood/" + path));

    private static async Task<string[]> MessagesAsync(Service service, string query) =>
        [.. (await GetAsync(service, "events?" + query))["events"].AsArray().Select(e => (string)e["message"])];

    private static Task<HttpResponseMessage> PostAsync(Service service, string path, string body, params (string, string)[] headers)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, "/springwood/" + path)
        {
            Content = new StringContent(body, null, "application/json"),
        };
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Item1, header.Item2));
        return service.Client.SendAsync(request);
    }
}
