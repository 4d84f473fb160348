using System.Text.Json.Nodes;
using Springwood.Diagnostics;

namespace Springwood.AspNetCore.Tests.Recording;

public class LiveChangeTests
{
    [Fact]
    public async Task A_target_is_trimmed_counts_what_it_lets_through_and_says_why_it_finds_nothing()
    {
        await using var node = await Node.StartAsync([], app => app.MapSpringwood());
        var log = node.Log;
        await node.PostAsync("targets", new { key = "userId", value = " 42 ", logger = "App" });
        await node.PostAsync("targets", new { key = "usrId", value = "42", logger = "App" });
        await node.PostAsync("targets", new { key = "userId", value = "42", logger = "Ap" });

        foreach (int user in (int[])[42, 7, 42])
        {
            using var push = Mdc.Push("userId", user);
            log.Debug($"Looking");
            log.Info($"Found");
        }

        Assert.Equal([2, 0, 0], Targets(node).Select(target => (int)target["matched"]));
        Assert.Null(Targets(node)[0]["warning"]);
        Assert.Contains("the key \"usrId\"", (string)Targets(node)[1]["warning"]);
        Assert.Contains("No logger in use", (string)Targets(node)[2]["warning"]);
    }

    [Fact]
    public async Task A_repeated_remove_ends_no_other_target()
    {
        await using var node = await Node.StartAsync([], app => app.MapSpringwood());
        await node.PostAsync("targets", new { key = "userId", value = "42" });
        await node.PostAsync("targets", new { key = "userId", value = "43" });
        string[] ids = [.. Targets(node).Select(target => (string)target["id"])];

        Assert.Null(await node.PostAsync("targets/remove", new { id = ids[0] }));
        await node.PostAsync("targets", new { key = "userId", value = "42" });
        Assert.NotNull(await node.PostAsync("targets/remove", new { id = ids[0] }));

        Assert.Equal(2, Targets(node).Count);
        Assert.Equal(ids[1], (string)Targets(node)[0]["id"]);
    }

    [Fact]
    public async Task A_logger_of_any_name_can_be_set_before_it_is_used()
    {
        await using var node = await Node.StartAsync([], app => app.MapSpringwood());

        Assert.Null(await node.PostAsync("loggers", new { name = "jobs/50%2F", configuredLevel = "TRACE" }));
        Assert.Contains("\"name\"", await node.PostAsync("loggers", new { configuredLevel = "TRACE" }));

        Assert.True(node.Engine.CreateLogger("jobs/50%2F").IsEnabled(LogLevel.Trace));
        Assert.Equal("instance", (string)node.Get("loggers")["loggers"]["jobs/50%2F"]["scope"]);
    }

    [Fact]
    public async Task Polls_write_no_lines_and_make_no_waits_but_other_requests_keep_theirs()
    {
        List<string> waited = [];
        await using var node = await Node.StartAsync(
            [],
            app =>
            {
                app.UsePathBase("/base");
                app.UseRouting();
                app.Use((context, next) =>
                {
                    waited.AddRange(Wait.Begin("Check") is null ? [] : [context.Request.Path.Value]);
                    context.Response.StatusCode = context.Request.Query.ContainsKey("refuse") ? 403 : 200;
                    return context.Response.StatusCode == 200 ? next(context) : Task.CompletedTask;
                });
                app.MapGroup("/ops").MapSpringwood();
                app.MapGet("/docs/springwood", (ILogger<Node> log) => log.Info($"Own"));
            },
            services => services.Configure<SpringwoodWebOptions>(options => options.CompletionLine = true));
        int before = node.Messages.Length;

        await node.Client.GetAsync("/base/ops/springwood/loggers");
        await node.Client.GetAsync("/base/ops/springwood/targets?refuse");
        await node.Client.GetAsync("/base/docs/springwood");
        await node.Client.GetAsync("/ops/SPRINGWOOD/targets");
        await node.Client.PostAsJsonAsync("/ops/springwood/loggers/App", new { configuredLevel = "WARN" });

        Eventually.True(
            () => node.Messages.Any(text => text.StartsWith("Request finished HTTP/1.1 POST", StringComparison.Ordinal)), "the end");
        Assert.Equal(
            [
                "GET /ops/springwood/targets", "Request starting", "Request finished",
                "Request starting", "Executing endpoint", "Own", "Executed endpoint", "GET /docs/springwood", "Request finished",
                "Request starting", "Executing endpoint", "(anonymous) set", "Executed endpoint",
                "POST /ops/springwood/loggers/{name}", "Request finished",
            ],
            node.Messages[before..].Select(text => string.Join(' ', text.Split(' ').Take(2))));
        Assert.Equal(["/docs/springwood"], waited);
    }

    private static JsonArray Targets(Node node) => node.Get("targets")["targets"].AsArray();
}
