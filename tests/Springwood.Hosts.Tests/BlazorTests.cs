using Microsoft.Playwright;
using Springwood.AspNetCore.Tests;

namespace Springwood.Hosts.Tests;

public sealed class BlazorTests(Browser browser) : IClassFixture<Browser>
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Each_event_is_a_unit_with_the_user_until_its_handler_ends(bool hasWebSockets)
    {
        await using var app = new Application().Start();
        var page = await browser.OpenAsync(new Uri(app.Address, "/health/200"), []);
        await page.Context.AddCookiesAsync([new() { Name = "user", Value = "keeper", Url = app.Address.ToString() }]);
        if (!hasWebSockets)
        {
            await page.AddInitScriptAsync("window.WebSocket = window.EventSource = undefined");
        }

        await page.GotoAsync(new Uri(app.Address, "/yard").ToString());

        await page.ClickAsync("#unlock");
        await Assertions.Expect(page.Locator("output")).ToHaveTextAsync("open");
        await page.ClickAsync("#feed");
        await Assertions.Expect(page.Locator("output")).ToHaveTextAsync("kibble");
        await page.CloseAsync();

        var first = app.Logs.Logged().WithMessage("Doing unlock").WithContext("unlock", true).Once().Context;
        var second = app.Logs.Logged().WithMessage("Doing feed").WithContext("feed", true).WithoutContext("unlock")
            .Once().Context;
        Assert.Equal("keeper", second["userName"]);
        Assert.Equal(first["requestId"], second["requestId"]);
        Assert.NotEqual(first["runId"], second["runId"]);
    }

    [Fact]
    public async Task A_page_that_another_users_event_updates_keeps_its_own_rights()
    {
        await using var app = new Application().Start();
        var visitor = await OpenYardAsync(app, "visitor");
        var keeper = await OpenYardAsync(app, "keeper");

        await keeper.ClickAsync("#ring");

        await Assertions.Expect(keeper.Locator("output")).ToHaveTextAsync("open");
        await Assertions.Expect(visitor.Locator("output")).Not.ToBeEmptyAsync();
        Assert.Equal("locked", await visitor.TextContentAsync("output"));
        await visitor.CloseAsync();
        await keeper.CloseAsync();
    }

    private async Task<IPage> OpenYardAsync(Application app, string user)
    {
        var page = await browser.OpenAsync(new Uri(app.Address, "/health/200"), []);
        await page.Context.AddCookiesAsync([new() { Name = "user", Value = user, Url = app.Address.ToString() }]);
        await page.GotoAsync(new Uri(app.Address, "/yard").ToString());
        await page.WaitForSelectorAsync("#ring");
        return page;
    }
}
