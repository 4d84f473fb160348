using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Identity;
using Microsoft.Playwright;
using Springwood.AspNetCore.Tests;
using static Microsoft.Playwright.Assertions;

namespace Springwood.Cluster.Tests;

public sealed class ChatFaultTests(Browser browser, RabbitMq rabbit) : ChatFixture(browser)
{
    [Fact]
    public async Task Signing_out_a_new_password_and_a_removal_each_end_a_session_on_every_instance()
    {
        var users =
            new Dictionary<string, string> { ["ann"] = Hash("ann-woof"), ["bob"] = Hash("bob-woof"), ["cy"] = Hash("cy-woof") };
        void SaveUsers() =>
            Folder.Write("state/users.json", System.Text.Json.JsonSerializer.Serialize(new { Chat = new { Users = users } }));
        SaveUsers();
        var (first, second) = (Start(Development), Start(Development));
        var (ann, bob, cy) = (await SignInAsync(first, "ann"), await SignInAsync(second, "bob"), await SignInAsync(second, "cy"));
        var cookie = Assert.Single(await ann.Context.CookiesAsync());
        var otherTab = await OpenAsync(second);
        await otherTab.Context.AddCookiesAsync([new() { Name = cookie.Name, Value = cookie.Value, Url = second.ToString() }]);
        await otherTab.ReloadAsync();
        await Expect(otherTab.GetByRole(AriaRole.Status)).ToHaveTextAsync("Here as ann");

        await ann.GetByRole(AriaRole.Button, new() { Name = "Sign out" }).ClickAsync();
        await Expect(ann.Locator("#sign-in")).ToBeVisibleAsync();
        await SendAsync(bob, "After she left");
        await Expect(cy.Locator("li p")).ToHaveTextAsync(["After she left"]);
        Assert.Equal(0, await otherTab.Locator("li p").CountAsync());
        users["bob"] = Hash("another one");
        users.Remove("cy");
        SaveUsers();

        foreach (var page in new[] { otherTab, bob, cy })
        {
            await Expect(page.Locator("#sign-in")).ToBeVisibleAsync();
        }

        using var thief = Client(Start(Development));
        thief.DefaultRequestHeaders.Add("Cookie", $"{cookie.Name}={cookie.Value}");
        Assert.Null((await thief.GetFromJsonAsync<JsonNode>("/me"))["name"]);
    }

    [Fact]
    public async Task With_the_broker_frozen_a_message_waits_fails_keeps_its_text_and_then_arrives_once()
    {
        string[] settings =
        [
            Development, "--Springwood:Messaging:Broker=RabbitMQ", $"--Springwood:RabbitMQ:Uri={rabbit.Address}",
            $"--Springwood:Messaging:Forward:0:Topic=chat{Guid.NewGuid():N}",
        ];
        var (hugo, bella) = (await SignInAsync(Start(settings), "hugo"), await SignInAsync(Start(settings), "bella"));
        await SendAsync(hugo, "One");
        await Expect(hugo.Locator("li.own small")).ToHaveTextAsync(["Sent"]);
        rabbit.Signal("STOP");
        try
        {
            await SendAsync(hugo, "Two");
            await Expect(hugo.Locator("li[data-state=waiting] p")).ToHaveTextAsync("Two");
            await Expect(hugo.Locator("li[data-state=failed] p")).ToHaveTextAsync("Two");
            await hugo.ReloadAsync();
            await hugo.GetByRole(AriaRole.Button, new() { Name = "Try again" }).ClickAsync();
        }
        finally
        {
            rabbit.Signal("CONT");
        }

        await Expect(hugo.Locator("li.own small")).ToHaveTextAsync(["Sent", "Sent"]);
        await SendAsync(hugo, "Three");
        await Expect(bella.Locator("li p")).ToHaveTextAsync(["One", "Two", "Three"]);
    }

    [Fact]
    public async Task Behind_nginx_a_dead_connection_is_noticed_and_a_restart_loses_no_message_and_says_what_is_missing()
    {
        string[] settings = [Development, $"--urls=http://127.0.0.1:{Postgres.FreePort()}"];
        int port = Postgres.FreePort();
        using var nginx = StartNginx(port, Start(settings));
        var address = new Uri($"http://127.0.0.1:{port}");
        var (hugo, rex) = (await SignInAsync(address, "hugo"), await OpenAsync(address));
        await SendAsync(hugo, "Before");
        await Expect(hugo.Locator("li.own small")).ToHaveTextAsync(["Sent"]);

        Instances[0].Signal("STOP");
        await SendAsync(hugo, "Meanwhile");
        await Expect(hugo.GetByRole(AriaRole.Status)).ToHaveTextAsync("Connecting…");
        Instances[0].Signal("KILL");
        Instances[0].WaitForExit();
        await hugo.WaitForResponseAsync(response => response.Status == 502);
        await EnterAsync(rex, "rex");
        await Expect(rex.GetByRole(AriaRole.Alert)).ToContainTextAsync("cannot be reached");
        Start(settings);

        await Expect(hugo.Locator("li.own small")).ToHaveTextAsync(["Sent", "Sent"]);
        await Expect(hugo.Locator("li.notice")).ToHaveCountAsync(2);
        await EnterAsync(rex, "rex");
        await Expect(rex.Locator("li")).ToContainTextAsync(["may be missing", "Meanwhile"]);
        await Expect(rex.Locator("li p")).ToHaveCountAsync(1);
    }

    private static string Hash(string password) => new PasswordHasher<string>().HashPassword("", password);

    // With the README's own lines.
    private ChildProcess StartNginx(int port, Uri chat)
    {
        string location =
            Regex.Match(File.ReadAllText(Repository.PathOf("samples/Chat/README.md")), "```nginx([^`]*)").Groups[1].Value;
        string[] temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        string config = Folder.Write("nginx.conf", $$"""
            daemon off; master_process off; pid {{Folder["nginx.pid"]}};
            events { }
            http {
                access_log off;
                {{string.Concat(temporary.Select(kind => $"{kind}_temp_path {Folder[kind]}; "))}}
                server { listen 127.0.0.1:{{port}}; {{location.Replace("127.0.0.1:5090", chat.Authority)}} }
            }
            """);
        var nginx = new ChildProcess(
            Folder.Root, [File.Exists("/usr/sbin/nginx") ? "/usr/sbin/nginx" : "nginx", "-e", "stderr", "-c", config]);
        Eventually.True(() => RabbitMq.Listens(port), "nginx listens");
        return nginx;
    }
}
