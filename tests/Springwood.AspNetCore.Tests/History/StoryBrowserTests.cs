using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Parcels;
using static Microsoft.Playwright.Assertions;

namespace Springwood.AspNetCore.Tests;

/// <summary>STORY_LINES sets the number of later lines, and each test then prints how long the page took.</summary>
public sealed class StoryBrowserTests(Browser browser, Postgres server, ITestOutputHelper output)
    : IClassFixture<Browser>, IClassFixture<Postgres>
{
    private static readonly int LaterLines =
        int.Parse(Environment.GetEnvironmentVariable("STORY_LINES") ?? "6000", CultureInfo.InvariantCulture);

    private readonly List<string> _errors = [];

    [Fact]
    public async Task A_restarted_instance_tells_the_story_of_two_services_from_their_database()
    {
        string appender = Table.Of("Npgsql", server.NewDatabase());
        string errorId = await FailInTheSecondServiceAsync(_ => appender);
        await using var restarted = await new Depot { Instance = "d1", Appender = appender }.StartAsync();

        await ShowsTheStoryAsync(new(restarted.Client.BaseAddress, "/springwood"), errorId);
    }

    [Fact]
    public async Task The_tool_tells_it_from_their_files_to_its_user_alone()
    {
        using var folder = new TempFolder();
        string errorId = await FailInTheSecondServiceAsync(instance => $"""
            <appender name="a" class="RollingFile" file="{folder[instance + ".json"]}" maxFileSize="20MB" compress="true">
              <encoder class="Logstash" includeInstance="true"/>
            </appender>
            """);
        using var tool = new ChildProcess(folder.Root, [.. ChildProcess.CommandOf("src/Springwood.Cli"), "open", "."]);
        tool.WaitForOutput("Ctrl+C");
        var address = new Uri(Regex.Match(tool.Output, "http://127.0.0.1:[^ \n]+").Value);

        var page = await ShowsTheStoryAsync(address, errorId);
        await page.GetByRole(AriaRole.Link, new() { Name = "Errors" }).ClickAsync();

        await Expect(page.Locator(".group h3")).ToHaveCountAsync(2);
        await Expect(page.Locator("nav a:visible")).ToHaveTextAsync(["Errors"]);
        using var stranger = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        foreach (string path in new[] { "/", $"/search?q={errorId}", $"/{new string('0', 32)}/search?q={errorId}" })
        {
            Assert.Equal(HttpStatusCode.Forbidden, (await stranger.GetAsync(new Uri(address, path))).StatusCode);
        }

        tool.Signal("TERM");
        Assert.Equal(0, tool.WaitForExit());
    }

    private static async Task<string> FailInTheSecondServiceAsync(Func<string, string> appenderOf)
    {
        await using var c1 = await new Depot { Name = "Carrier", Instance = "c1", Appender = appenderOf("c1") }.StartAsync();
        await using var c2 = await new Depot { Name = "Carrier", Instance = "c2", Appender = appenderOf("c2") }.StartAsync();
        await using var d1 = await new Depot { Instance = "d1", Appender = appenderOf("d1"), Carrier = c1 }.StartAsync();
        await using var d2 = await new Depot { Instance = "d2", Appender = appenderOf("d2"), Carrier = c2 }.StartAsync();
        await d1.Client.GetStringAsync("/parcels/1");
        string errorId = await d2.FailAsync();
        foreach (var depot in new[] { c1, c2, d1, d2 })
        {
            depot.LogOrdinaryLines(LaterLines / 4);
            depot.Engine.Flush();
            Assert.Equal(0, depot.Engine.Appenders.Sum(appender => appender.Dropped));
        }

        return errorId;
    }

    private async Task<IPage> ShowsTheStoryAsync(Uri address, string errorId)
    {
        var page = await browser.OpenAsync(new(address, "#search"), _errors);
        await page.GetByRole(AriaRole.Searchbox).FillAsync(errorId);
        var watch = Stopwatch.StartNew();
        await page.Keyboard.PressAsync("Enter");
        await page.WaitForFunctionAsync("() => document.querySelector('.unit') && document.getElementById('running').hidden");
        output.WriteLine($"The story took {watch.ElapsedMilliseconds} ms after {LaterLines} later lines.");

        await Expect(page.Locator("#timeline-events .level")).ToHaveTextAsync(["INFO", "DEBUG", "HTTP", "INFO", "DEBUG", "ERROR", "ERROR"]);
        await Expect(page.Locator(".unit .instance")).ToHaveTextAsync(["d2", "c2", "d2"]);
        await Expect(page.Locator(".failure .cause").First).ToHaveTextAsync("Root cause System.IO.IOException: The gate is shut");
        await Expect(page.Locator(".failure mark").First).ToContainTextAsync("Parcels.Depot.FindVan");
        await Expect(page.Locator("#gaps")).ToBeHiddenAsync();
        Assert.Empty(_errors);
        return page;
    }
}
