namespace Springwood.Hosts.Tests;

public sealed class OutcomeTests
{
    private const string Recorder = "Logging:Recorder:Level=Debug";

    [Theory]
    [InlineData("miss", 404, LogLevel.Warning)]
    [InlineData("crash", 500, LogLevel.Error)]
    public async Task An_expected_exception_is_no_error_and_leaves_the_recorder_alone(string what, int status, LogLevel level)
    {
        await using var app = new Application(Recorder);

        using var response = await app.CreateClient().GetAsync($"/do/{what}");

        Assert.Equal(status, (int)response.StatusCode);
        Assert.Equal(level, app.Logs.Events.Max(line => line.Level));
        Assert.Equal(status == 500, app.FileText.Contains($"About to {what}"));
    }

    [Fact]
    public async Task An_exception_that_is_mapped_below_500_is_expected_in_a_request()
    {
        await using var app = new Application(Recorder)
        {
            Replace = services => services.Configure<SpringwoodWebOptions>(web => web.MapException<IOException>(409)),
        };

        using var response = await app.CreateClient().GetAsync("/do/crash");

        Assert.Equal(HttpStatusCode.Conflict, response.StatusCode);
        app.Logs.Logged(LogLevel.Error).Never();
        Assert.DoesNotContain("About to", app.FileText);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("200")]
    [InlineData("1000")]
    [InlineData("no number")]
    public async Task An_exception_whose_function_gives_no_error_status_is_a_failure(string status)
    {
        await using var app = new Application
        {
            Replace = services => services.AddExpectedException<IOException>(_ => int.Parse(status, provider: null)),
        };

        using var response = await app.CreateClient().GetAsync("/do/crash");

        Assert.Equal(HttpStatusCode.InternalServerError, response.StatusCode);
        var line = app.Logs.Logged(LogLevel.Error).From("Springwood.Web.Errors").WithException<IOException>().Once();
        Assert.Contains($"{line.Context["errorId"]}", await response.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task It_is_expected_outside_a_request_too()
    {
        await using var app = new Application().Start();
        await using var scope = app.Services.CreateAsyncScope();
        using var unit = Mdc.Begin(scope.ServiceProvider);

        Assert.Throws<NoSuchDogException>(() => scope.ServiceProvider.GetRequiredService<Keeper>().Do("miss"));

        app.Logs.Logged(LogLevel.Warning).WithException<NoSuchDogException>().Once();
    }

    [Fact]
    public async Task The_completion_line_leaves_out_probes_that_pass_and_has_a_level_by_status()
    {
        await using var app = new Application(
            "Web:CompletionLine=true",
            "Web:CompletionLineExcludes=/Health",
            "Web:CompletionLineLevels:4xx=Warning",
            "Web:CompletionLineLevels:401=None",
            "Web:CompletionLineLevels:5xx=ERROR");
        var client = app.CreateClient();

        foreach (string path in (string[])["/health/200", "/do/unlock", "/healthy", "/health/503", "/do/feed"])
        {
            await client.GetAsync(path);
        }

        var lines = app.Logs.Logged().From("Springwood.Web.Requests");
        Eventually.True(() => lines.Events.Count >= 3, "three lines");
        Assert.Equal(
            ["200 Information", "404 Warning", "503 Error"],
            lines.Events.Select(line => $"{line.Values["status"]} {line.Level}").Order());
    }

    [Theory]
    [InlineData("Web:CompletionLineExcludes=health", "\"health\"")]
    [InlineData("Web:CompletionLineLevels:server=Error", "\"server\"")]
    [InlineData("Web:CompletionLineLevels:5xx=Loud", "\"Loud\"")]
    public async Task A_bad_setting_of_the_completion_line_stops_the_start(string setting, string named)
    {
        await using var app = new Application(setting);

        Assert.Contains(named, Assert.ThrowsAny<Exception>(app.CreateClient).Message);
    }
}
