using System.Text.RegularExpressions;
using Microsoft.Data.Sqlite;
using Microsoft.Playwright;
using Parcels;
using Springwood.Components;
using static Microsoft.Playwright.Assertions;

namespace Springwood.AspNetCore.Tests;

public sealed class CalmPageTests(Browser browser) : IClassFixture<Browser>
{
    private readonly List<string> _errors = [];

    [Fact]
    public async Task A_value_with_a_space_that_finds_nothing_is_shown_in_quotes()
    {
        await using var depot = await new Depot().StartAsync();

        var page = await OpenAsync(depot, "#search?q=" + Uri.EscapeDataString("town=Old Oak level>=WARN"));

        await Expect(page.Locator("#search-summary")).ToContainTextAsync("needs quotes: town=\"Old Oak\"");
    }

    [Fact]
    public async Task A_filtered_tails_link_shows_the_same_and_a_copied_row_has_spaces()
    {
        await using var depot = await new Depot().StartAsync();
        using (Mdc.Push(("town", "Old Oak"), ("gate", "b")))
        {
            depot.Log.Info("Wanted");
        }

        depot.Log.Info("Unwanted");
        var page = await OpenAsync(depot, "#tail");
        await page.Locator("#tail-filter input").FillAsync("town=\"Old Oak\"");
        await Expect(page.Locator("#tail-events li")).ToHaveCountAsync(1);

        var colleague = await browser.OpenAsync(new(page.Url), _errors, new() { TimezoneId = "Asia/Tokyo" });

        await Expect(colleague.Locator("#tail-events li")).ToHaveTextAsync(
            [new Regex(@"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3} INFO Parcels.Depot Wanted town=Old Oak gate=b")]);
        string inTokyo = await colleague.Locator("#tail-events time").TextContentAsync();
        await colleague.GetByLabel("Time zone").SelectOptionAsync("UTC");
        Assert.Equal(TimeSpan.FromHours(9), Parse(inTokyo) - Parse(await colleague.Locator("#tail-events time").TextContentAsync()));
        Assert.Empty(_errors);

        static DateTime Parse(string text) => DateTime.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
    }

    [Fact]
    public async Task An_opened_exception_and_selected_text_stay_under_traffic()
    {
        await using var depot = await new Depot().StartAsync();
        await depot.FailAsync();
        var page = await OpenAsync(depot, "#tail");
        await page.Locator(".headline").ClickAsync();
        var before = await page.Locator(".exception").BoundingBoxAsync();

        depot.LogOrdinaryLines(600);
        await Expect(page.Locator("#tail-new")).ToContainTextAsync("500 new events");
        Assert.Equal(before.Y, (await page.Locator(".exception").BoundingBoxAsync()).Y);

        await page.GetByRole(AriaRole.Link, new() { Name = "Health" }).ClickAsync();
        var cells = page.Locator("#health-tables tbody tr").First.Locator("td");
        await cells.Nth(1).SelectTextAsync();
        string row = string.Concat(await cells.AllTextContentsAsync());
        depot.LogOrdinaryLines(7);
        await Expect(page.Locator("#health-tables tbody tr").First).Not.ToHaveTextAsync(row);
        Assert.Equal("writing", await page.EvaluateAsync<string>("getSelection().toString()"));
    }

    [Fact]
    public async Task A_service_that_hangs_is_marked_as_old_and_a_restart_is_marked_in_the_tail()
    {
        int port = Postgres.FreePort();
        await using var depot = await new Depot { Port = port }.StartAsync();
        depot.LogOrdinaryLines(1);
        var tail = await OpenAsync(depot, "#tail");
        var health = await OpenAsync(depot, "#health");
        await Expect(health.Locator("#health-tables")).ToContainTextAsync("writing");
        await Expect(tail.Locator("#tail-events li")).ToHaveCountAsync(1);

        var hang = new TaskCompletionSource();
        depot.Gate = hang.Task;
        await Expect(health.Locator("#old")).ToContainTextAsync("The service does not answer. What is shown is from");
        hang.SetResult();
        await depot.DisposeAsync();
        await using var restarted = await new Depot { Port = port }.StartAsync();
        restarted.LogOrdinaryLines(3);

        await Expect(tail.Locator("#tail-events li")).ToContainTextAsync(["parcel 2", "parcel 1", "parcel 0", "has restarted", "parcel 0"]);
        await Expect(health.Locator("#old")).ToBeHiddenAsync();
    }

    [Fact]
    public async Task Levels_show_what_is_in_force_and_a_double_click_ends_one_target()
    {
        await using var depot = await new Depot().StartAsync();
        var page = await OpenAsync(depot, "#levels?name=Not/Used");
        await page.GetByLabel("Level of Not/Used").SelectOptionAsync("TRACE");
        await page.GetByLabel("Set Not/Used", new() { Exact = true }).ClickAsync();
        var inForce = page.Locator("#level-rows td").Nth(1);
        await Expect(inForce).ToHaveTextAsync("TRACE");

        depot.Engine.SetLevel("Not/Used", LogLevel.Error);
        await Expect(inForce).ToHaveTextAsync("ERROR");
        await Expect(page.GetByLabel("Level of Not/Used")).ToHaveValueAsync("ERROR");

        depot.Engine.AddTarget(new LogTarget("a", "1"));
        depot.Engine.AddTarget(new LogTarget("a", "2") { Logger = "Nowhere" });
        await page.GetByRole(AriaRole.Link, new() { Name = "Targets" }).ClickAsync();
        await Expect(page.Locator("#target-rows tr").Last).ToContainTextAsync("No logger");
        await page.GetByLabel("End a=1").HoverAsync();
        await page.Mouse.DownAsync();
        await page.Mouse.UpAsync();
        await Expect(page.Locator("#target-rows tr")).ToHaveCountAsync(1);
        await page.GetByLabel("End a=2").HoverAsync();
        await page.Mouse.DownAsync(new() { ClickCount = 2 });
        await page.Mouse.UpAsync(new() { ClickCount = 2 });
        await page.WaitForResponseAsync(response => response.Url.EndsWith("/targets", StringComparison.Ordinal));

        Assert.Equal("2", Assert.Single(depot.Engine.Targets).Value);
        Assert.Empty(_errors);
    }

    [Fact]
    public async Task Parked_events_are_retried_and_discarded_from_Health_and_from_no_other_site()
    {
        using var folder = new TempFolder();
        await using var depot = await new Depot
        {
            Configure = builder => builder.Services
                .AddTransactions(_ => new SqliteConnection($"Data Source={folder["shop.db"]};Pooling=false"))
                .AddOutbox(options => options.MaxAttempts = 1)
                .AddSingleton<Courier>(),
        }.StartAsync();
        var courier = depot.Services.GetRequiredService<Courier>();
        await depot.Services.GetRequiredService<IEventBus>().PublishAsync(new Packed(1));
        await depot.Services.GetRequiredService<IEventBus>().PublishAsync(new Packed(2));
        var page = await OpenAsync(depot, "#health");
        await Expect(page.Locator("#outboxes tbody tr")).ToContainTextAsync(["<b>No van</b>", "<b>No van</b>"]);

        using var foreign = new HttpRequestMessage(HttpMethod.Post, "/springwood/outbox/discard") { Content = JsonContent.Create(new { id = 1 }) };
        foreign.Headers.Add("Sec-Fetch-Site", "cross-site");
        Assert.Equal(HttpStatusCode.Forbidden, (await depot.Client.SendAsync(foreign)).StatusCode);
        courier.HasVan = true;
        page.Dialog += (_, dialog) => dialog.AcceptAsync();
        await page.GetByLabel("Discard event 1").ClickAsync();
        await page.GetByLabel("Retry event 2").ClickAsync();

        await Expect(page.Locator("#outboxes")).ToContainTextAsync("0 events waiting. 0 parked.");
        Assert.Equal([2], courier.Delivered);
        Assert.Equal(
            ["(anonymous) retried the parked event 2", "(anonymous) discarded the parked event 1"],
            Depot.Messages(await depot.SearchAsync("logger~Diagnostics")));
        Assert.Equal(HttpStatusCode.BadRequest, (await depot.Client.PostAsJsonAsync("/springwood/outbox/retry", new { id = 1 })).StatusCode);
    }

    private Task<IPage> OpenAsync(Depot depot, string view) =>
        browser.OpenAsync(new(depot.Client.BaseAddress, "/springwood" + view), _errors);

    internal sealed record Packed(int Id);

    internal sealed class Courier
    {
        public bool HasVan { get; set; }

        public List<int> Delivered { get; } = [];

        [Subscribe(Durable = true)]
        public void On(Packed packed) => Delivered.Add(HasVan ? packed.Id : throw new IOException("<b>No van</b>"));
    }
}
