using Springwood.Components;
using Springwood.Messaging;

namespace Springwood.AspNetCore.Tests.Recording;

[Collection(nameof(Databases))]
public class CauseTests(Databases.Servers servers)
{
    [Theory]
    [InlineData("true", "run-1")]
    [InlineData("false", null)]
    public async Task A_plain_HTTP_call_names_the_run_that_made_it(string isOn, string? cause)
    {
        await using var callee = await Node.StartAsync([], app => app.MapGet("/", () => Service.Log.Info($"Called")));
        await using var caller = await Node.StartAsync([$"SendCauseId={isOn}"]);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        await caller.FailAfterAsync(() => client.GetAsync(callee.Client.BaseAddress));

        Assert.Equal(cause, (string)callee.Event("Called")["causeId"]);
    }

    [Theory]
    [InlineData("not plain")]
    [InlineData("same")]
    public async Task A_cause_that_is_no_id_or_adds_nothing_is_left_out(string cause)
    {
        await using var node = await Node.StartAsync([], app => app.MapGet("/", () => Service.Log.Info($"Called")));
        node.Client.DefaultRequestHeaders.Add("X-Request-Id", "same");
        node.Client.DefaultRequestHeaders.Add("X-Cause-Id", cause);

        await node.Client.GetAsync("/");

        Assert.Equal("same", (string)node.Event("Called")["requestId"]);
        Assert.Null(node.Event("Called")["causeId"]);
    }

    [Theory]
    [InlineData("runId")]
    [InlineData("requestId")]
    public async Task A_message_and_the_durable_event_that_it_causes_are_tied_to_their_causes(string key)
    {
        var connect = servers.NewDatabase("SQLite");
        await using var node = await Node.StartAsync([], add: services => services
            .AddMessageBroker("Memory", _ => new MemoryBroker([]))
            .AddTransactions(_ => connect()).AddOutbox().AddSingleton<Chain>());

        using (Mdc.Begin(node.App.Services))
        {
            Mdc.Enrich(key, "first");
            await node.App.Services.GetRequiredKeyedService<IMessagePublisher<Ordered>>("Memory").PublishAsync(new());
        }

        Eventually.True(() => node.Messages.Contains("Packing"), "the durable event");
        var (message, durable) = (node.Event("Ordered"), node.Event("Packing"));
        bool isShared = key == "requestId";
        Assert.Equal(isShared ? null : "first", (string)message["causeId"]);
        Assert.Equal(isShared ? null : (string)message["messageId"], (string)durable["causeId"]);
        Assert.Equal(isShared ? "first" : null, (string)durable["requestId"]);
    }

    [Fact]
    public async Task A_message_of_a_hub_call_has_the_calls_id_beside_the_connections()
    {
        var connect = servers.NewDatabase("SQLite");
        await using var node = await Node.StartAsync([], add: services => services
            .AddMessageBroker("Memory", _ => new MemoryBroker([]))
            .AddTransactions(_ => connect()).AddOutbox().AddSingleton<Chain>());

        using (Mdc.Push(("requestId", "connection"), ("runId", "call")))
        {
            await node.App.Services.GetRequiredKeyedService<IMessagePublisher<Ordered>>("Memory").PublishAsync(new());
        }

        Eventually.True(() => node.Messages.Contains("Packing"), "the durable event");
        Assert.All(
            [node.Event("Ordered"), node.Event("Packing")],
            line => Assert.Equal(("connection", "call"), ((string)line["requestId"], (string)line["runId"])));
    }

    [Fact]
    public async Task An_event_has_its_publishers_id_or_else_one_of_its_own()
    {
        await using var node = await Node.StartAsync([], add: services => services.AddSingleton<Echo>());
        var bus = node.App.Services.GetRequiredService<IEventBus>();

        await bus.PublishAsync("published alone");
        await bus.EnqueueAsync("queued alone");
        using (Mdc.Push("requestId", "r1"))
        {
            await bus.PublishAsync("published");
            await bus.EnqueueAsync("queued");
        }

        Eventually.True(() => node.Messages.Count(text => text.StartsWith("queued", StringComparison.Ordinal)) == 2, "the queue");
        Assert.All(
            ["published alone", "queued alone"], text => Assert.Matches("^[0-9a-f]{16}$", (string)node.Event(text)["runId"]));
        Assert.All(
            ["published", "queued"], text => Assert.Equal("r1", $"{node.Event(text)["requestId"]}{node.Event(text)["runId"]}"));
    }

    [Topic("orders")]
    public sealed record Ordered;

    public sealed record Pack;

    internal sealed class Echo(ILogger<Echo> log)
    {
        [Subscribe]
        public void On(string text) => log.Info($"{text}");
    }

    internal sealed class Chain(IEventBus bus)
    {
        [MemoryListener("orders")]
        public async Task OnOrder(Ordered order)
        {
            Service.Log.Info($"Ordered");
            await bus.PublishAsync(new Pack());
        }

        [Subscribe(Durable = true)]
        public void OnPack(Pack pack) => Service.Log.Info($"Packing");
    }
}
