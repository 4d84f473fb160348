using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Springwood.AspNetCore.Tests;

public sealed class PageBrowserTests(Browser browser) : IClassFixture<Browser>
{
    private readonly List<string> _errors = [];

    [Fact]
    public async Task The_tail_is_live_keeps_text_as_text_filters_and_leads_from_an_error_to_its_request()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        await using var service = await PageService.StartAsync();
        var page = await OpenAsync(service);
        var asked = new List<string>();
        page.Request += (_, request) => asked.Add(request.Url);

        await service.GetAsync($"/dogs/1?note={Uri.EscapeDataString(Markup)}");
        await service.GetAsync("/dogs/13?note=kibble", ("X-Request-ID", "r-13"));
        await Expect(page.Locator("#tail-events")).ToContainTextAsync($"Fed with {Markup}");
        await page.Locator("#tail-filter input").FillAsync("dogId=13");
        await Expect(page.Locator("#tail-events li")).ToHaveCountAsync(3);
        await page.Locator(".pair", new() { HasText = "errorId" }).GetByRole(AriaRole.Link).ClickAsync();

        await Expect(page.GetByRole(AriaRole.Heading, new() { Name = "Request r-13" })).ToBeFocusedAsync();
        await Expect(page.Locator("#timeline-events .level")).ToHaveTextAsync(["DEBUG", "INFO", "ERROR"]);
        await Expect(page.Locator(".failure .cause p")).ToHaveTextAsync("System.IO.IOException: The bowl is empty");
        await page.GetByRole(AriaRole.Searchbox).FillAsync("onerror");
        await page.Keyboard.PressAsync("Enter");
        await page.Locator("#search-events").GetByLabel("Details").ClickAsync();
        await Expect(page.Locator("#search-events dd", new() { HasText = Markup })).ToBeVisibleAsync();
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
        Assert.All(asked, url => Assert.StartsWith(service.Client.BaseAddress.ToString(), url));
        Assert.Empty(_errors);
    }

    [Fact]
    public async Task Levels_and_targets_can_be_changed_by_keyboard_alone()
    {
        await using var service = await PageService.StartAsync();
        await service.GetAsync("/dogs/1?note=x");
        var page = await OpenAsync(service);

        await Expect(page.Locator("#tail-events")).ToBeVisibleAsync();
        await PressAsync(page, "/ Tab Tab Tab Tab Enter");
        await Expect(page.GetByLabel("Level of ROOT")).ToBeVisibleAsync();
        await PressAsync(page, "Tab Tab Tab Tab R O O T Tab ArrowUp ArrowUp ArrowDown Tab Enter");
        await Expect(page.Locator("#level-rows")).ToContainTextAsync("a live change");
        await Expect(page.GetByLabel("Set ROOT", new() { Exact = true })).ToBeFocusedAsync();
        await PressAsync(page, "/ Tab Tab Tab Tab Tab Enter");
        await Expect(page.GetByLabel("Key")).ToBeVisibleAsync();
        await PressAsync(page, "Tab Tab Tab i d Tab 7 Enter");

        await Expect(page.Locator("#target-rows")).ToContainTextAsync("id=7");
        service.Logs.Logged().WithMessage("(anonymous) set the level of ROOT to DEBUG").Once();
        service.Logs.Logged().WithMessage("(anonymous) set the level of ROOT to TRACE").Never();
        Assert.Empty(_errors);
    }

    [Theory]
    [InlineData(ColorScheme.Light, "rgb(251, 251, 249)")]
    [InlineData(ColorScheme.Dark, "rgb(20, 23, 26)")]
    public async Task Each_view_fits_a_phone_in_light_and_dark(ColorScheme scheme, string ground)
    {
        await using var service = await PageService.StartAsync();
        await service.GetAsync($"/dogs/13?note={new string('x', 300)}");
        var page = await OpenAsync(service, new() { ColorScheme = scheme, ViewportSize = new() { Width = 360, Height = 740 } });

        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", ground);
        foreach (var (view, text) in ((string, string)[])[("Levels", "ROOT"), ("Targets", "No target"), ("Health", "writing"),
            ("Errors", "bowl"), ("Tail", "bowl")])
        {
            await page.GetByRole(AriaRole.Link, new() { Name = view, Exact = true }).ClickAsync();
            await Expect(page.Locator("section:visible")).ToContainTextAsync(text);
            Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        }

        await page.Locator("#tail-events .id").First.ClickAsync();
        await Expect(page.Locator(".failure")).ToBeVisibleAsync();
        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    private static async Task PressAsync(IPage page, string keys)
    {
        foreach (string key in keys.Split(' '))
        {
            await page.Keyboard.PressAsync(key);
        }
    }

    private Task<IPage> OpenAsync(Service service, BrowserNewPageOptions options = null) =>
        browser.OpenAsync(new(service.Client.BaseAddress, "/springwood"), _errors, options);
}
