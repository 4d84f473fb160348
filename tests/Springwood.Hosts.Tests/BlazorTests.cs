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
}
