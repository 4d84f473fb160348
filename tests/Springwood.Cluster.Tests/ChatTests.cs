using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using Springwood.AspNetCore.Tests;
using static Microsoft.Playwright.Assertions;

namespace Springwood.Cluster.Tests;

public sealed class ChatTests(Browser browser, RabbitMq rabbit, KafkaCluster kafka) : ChatFixture(browser)
{
    [Theory]
    [InlineData("RabbitMQ")]
    [InlineData("Kafka")]
    public async Task People_on_two_instances_see_each_other_and_one_search_shows_a_messages_way(string broker)
    {
        const string Markup = "<img src=x onerror=alert(1)> woof";
        string[] settings =
        [
            Development, $"--Springwood:Messaging:Broker={broker}", $"--Springwood:Messaging:Forward:0:Topic={kafka.NewTopic()}",
            $"--Springwood:RabbitMQ:Uri={rabbit.Address}", $"--Springwood:Kafka:Servers={kafka.Servers}",
        ];
        var (hugo, bella) = (await SignInAsync(Start(settings), "hugo"), await SignInAsync(Start(settings), "bella"));

        await SendAsync(hugo, Markup);
        await Expect(bella.Locator("li p")).ToHaveTextAsync([Markup]);
        await SendAsync(bella, "Woof back");
        await Expect(hugo.Locator("li b")).ToHaveTextAsync(["hugo", "bella"]);

        string id = await bella.Locator("li[title]").First.GetAttributeAsync("title");
        Eventually.True(() => Find(id).Length == 3, "three lines");
        Assert.Matches("Took a message.*userName=hugo", Find(id)[0]);
        Assert.All(Find(id)[1..], line => Assert.Matches("Showed it.*userName=hugo", line));
        Assert.Equal(["Chat@0", "Chat@1"], Find(id)[1..].Select(
            line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[2]).Order());
        Assert.Contains("[chat-1]", Instances[1].Output);
        Assert.True(File.Exists(Folder["logs/chat-1.json"]));
        Assert.Empty(Errors);
    }

    [Fact]
    public async Task One_instance_needs_no_broker_and_refuses_a_wrong_password_and_a_long_message()
    {
        var address = Start(Development);
        var (hugo, rex) = (await SignInAsync(address, "hugo"), await SignInAsync(address, "Rex"));
        using var stranger = Client(address);

        await hugo.GetByLabel("Message", new() { Exact = true }).EvaluateAsync("box => box.removeAttribute('maxlength')");
        await SendAsync(hugo, new string('x', 501));
        await Expect(hugo.Locator("li small")).ToHaveTextAsync("Failed. A message has 1 to 500 characters. Try again");
        await SendAsync(hugo, "Short");

        await Expect(rex.Locator("li p")).ToHaveTextAsync(["Short"]);
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            (await stranger.PostAsJsonAsync("/sign-in", new { name = "hugo", password = "no" })).StatusCode);
        Assert.False((await stranger.PostAsync("/hub/negotiate", null)).IsSuccessStatusCode);
    }

    [Fact]
    public async Task A_senders_own_message_and_its_state_come_into_view()
    {
        var hugo = await SignInAsync(Start(Development), "hugo");
        await hugo.SetViewportSizeAsync(360, 300);
        await SendAsync(hugo, new string('x', 500));
        await hugo.Locator("#messages").EvaluateAsync("list => list.scrollTo(0, 0)");

        await hugo.GetByLabel("Message", new() { Exact = true }).EvaluateAsync("box => box.removeAttribute('maxlength')");
        await SendAsync(hugo, new string('x', 501));

        await Expect(hugo.GetByRole(AriaRole.Button, new() { Name = "Try again" })).ToBeInViewportAsync(new() { Ratio = 1 });
    }

    [Theory]
    [InlineData("127.0.0.1", "https", HttpStatusCode.OK)]
    [InlineData("127.0.0.1", "http", HttpStatusCode.Forbidden)]
    [InlineData("192.0.2.0/24", "https", HttpStatusCode.Forbidden)]
    public async Task Production_insists_on_HTTPS_from_a_trusted_proxy(string trusted, string scheme, HttpStatusCode expected)
    {
        using var hasher = new ChildProcess(Folder.Root, [.. ChildProcess.CommandOf("samples/Chat"), "--hash"]);
        hasher.Input.WriteLine("long enough");
        using var client = Client(Start($"--Chat:Users:ann={hasher.Succeed().Trim()}", $"--Chat:TrustedProxies:0={trusted}"));
        client.DefaultRequestHeaders.Add("X-Forwarded-Proto", scheme);

        var response = await client.PostAsJsonAsync("/sign-in", new { name = "ann", password = "long enough" });

        Assert.Equal(expected, response.StatusCode);
        Assert.Equal(
            expected == HttpStatusCode.OK,
            response.Headers.TryGetValues("Set-Cookie", out var cookies) && cookies.Single().Contains("; secure"));
    }

    [Fact]
    public void A_bad_hash_or_proxy_is_named_at_the_start_and_no_password_is_empty_or_shown()
    {
        string[] chat = ChildProcess.CommandOf("samples/Chat");
        using var start =
            new ChildProcess(Folder.Root, [.. chat, "--Chat:Users:ann=my password", "--Chat:TrustedProxies:0=nginx"]);
        using var empty = new ChildProcess(Folder.Root, [.. chat, "--hash"]);
        using var terminal = new ChildProcess(Folder.Root, ["script", "-qec", string.Join(' ', chat) + " --hash", "/dev/null"]);
        empty.Input.WriteLine();
        terminal.WaitForOutput("Password:");
        terminal.Input.Write("long enough\r");

        Assert.NotEqual(0, start.WaitForExit());
        Assert.Contains("Chat:Users:ann is no password hash", start.Error);
        Assert.Contains("Chat:TrustedProxies:0 is \"nginx\"", start.Error);
        Assert.DoesNotContain("my password", start.Error + start.Output);
        Assert.Equal((1, ""), (empty.WaitForExit(), empty.Output));
        Assert.Contains("AQAAAA", terminal.Succeed());
        Assert.DoesNotContain("long enough", terminal.Output);
    }

    [Fact]
    public void The_launch_settings_give_way_to_the_environment()
    {
        var launch = JsonNode.Parse(File.ReadAllText(Repository.PathOf("samples/Chat/Properties/launchSettings.json")));
        Dictionary<string, string> variables = new() { ["ASPNETCORE_ENVIRONMENT"] = "Production" };
        foreach (var (name, value) in launch["profiles"]["Chat"]["environmentVariables"].AsObject())
        {
            variables[name] = (string)value;
        }

        string[] command = [.. ChildProcess.CommandOf("samples/Chat"), "--urls=http://127.0.0.1:0"];
        using var production = new ChildProcess(Folder.Root, command, variables);
        variables.Remove("ASPNETCORE_ENVIRONMENT");
        using var usual = new ChildProcess(Folder.Root, command, variables);

        usual.WaitForOutput("Hosting environment: Development");
        Assert.NotEqual(0, production.WaitForExit());
        Assert.Contains("Nobody could sign in", production.Error);
    }

    private string[] Find(string pair)
    {
        using var find = new ChildProcess(
            Folder.Root,
            [.. ChildProcess.CommandOf("src/Springwood.Cli"), "find", pair, .. Directory.GetFiles(Folder["logs"])]);
        return find.Succeed().TrimEnd().Split('\n');
    }
}
