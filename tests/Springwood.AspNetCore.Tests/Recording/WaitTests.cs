using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;
using Springwood.Diagnostics;

namespace Springwood.AspNetCore.Tests.Recording;

public class WaitTests
{
    private static readonly string[] Recorder = ["Recorder:Loggers=App", "Redact=*token"];

    [Fact]
    public async Task An_HTTP_call_shows_no_values_and_starts_no_trace()
    {
        List<string> traces = [];
        await using var node = await Node.StartAsync(Recorder, app => app.Run(context =>
        {
            traces.AddRange(context.Request.Headers.TraceParent);
            context.Response.StatusCode = context.Request.Method == "POST" ? 503 : 200;
            return Task.CompletedTask;
        }));
        string host = node.Client.BaseAddress.Authority;
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var deaf = new Socket(SocketType.Stream, ProtocolType.Tcp);
        deaf.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        int port = ((IPEndPoint)deaf.LocalEndPoint).Port;

        await node.FailAfterAsync(async () =>
        {
            Mdc.Enrich("resetToken", "sesame");
            await client.GetAsync($"http://ann:hunter2@{host}/v1/dogs/42/FindAsync?key=hunter2");
            await client.PostAsync($"http://{host}/hooks/T0aB9xQ/tokens/abc/sesame/", null);
            await Assert.ThrowsAsync<HttpRequestException>(() => client.GetAsync($"http://127.0.0.1:{port}/"));
        });

        Assert.Equal(
            [
                $"HTTP: GET http://{host}/v1/dogs/*/FindAsync 200",
                $"HTTP, which failed: POST http://{host}/hooks/*/tokens/*/*/ 503",
                $"HTTP, which failed: GET http://127.0.0.1:{port}/",
            ],
            node.Waits);
        Assert.Empty(traces);
    }

    [Fact]
    public async Task A_slow_unit_has_the_waits_of_its_nested_units_and_a_healthy_one_writes_none()
    {
        var time = new FakeTimeProvider();
        await using var node = await Node.StartAsync(
            [.. Recorder, "Recorder:SlowAfter=1 hour"], add: services => services.AddSingleton<TimeProvider>(time));

        using (Mdc.Begin(node.App.Services))
        {
            new TimedKennel().Feed();
        }

        using (Mdc.Begin(node.App.Services))
        {
            using (Mdc.Begin())
            {
                new TimedKennel().Feed();
            }

            time.Advance(TimeSpan.FromHours(2));
        }

        Assert.Equal(["method: TimedKennel.Feed"], node.Waits);
        Assert.Equal("slow", (string)node.Events[^1]["recorded"]);
    }

    [Fact]
    public async Task A_loop_of_waits_pushes_no_line_out_and_is_counted()
    {
        await using var node = await Node.StartAsync([.. Recorder, "Recorder:Capacity=3"]);

        await node.FailAfterAsync(() =>
        {
            node.Log.Debug($"Looking");
            for (int i = 1; i <= 10; i++)
            {
                Query($"GET dog {i}");
            }

            return Task.CompletedTask;
        });

        Assert.Null(node.Event("Looking")["recordedDropped"]);
        Assert.Equal(["Redis: GET dog 8", "Redis: GET dog 9", "Redis: GET dog 10"], node.Waits);
        Assert.Equal([7], node.Events.Select(e => (int?)e["recordedDropped"]).OfType<int>());
    }

    [Theory]
    [InlineData("Root=Debug")]
    [InlineData("Recorder:Waits=false")]
    [InlineData("Recorder:Level=Debug", "Loggers:Springwood.Waits=Off")]
    public async Task Nothing_is_noted_unless_something_keeps_waits(params string[] settings)
    {
        await using var node = await Node.StartAsync(settings);
        using var unit = Mdc.Begin(node.App.Services);

        Assert.Null(Wait.Begin("Redis"));
        Assert.Throws<ArgumentException>(() => Wait.Begin("two words"));
    }

    [Fact]
    public async Task A_JSON_encoder_names_the_instance_only_when_asked()
    {
        await using var plain = await Node.StartAsync([]);
        await using var named = await Node.StartAsync(["Appenders:file:Encoder:IncludeInstance=true"]);

        Assert.Null(plain.Events[0]["instance"]);
        Assert.StartsWith($"{Environment.MachineName}-{Environment.ProcessId}-", (string)named.Events[0]["instance"]);
        Assert.Equal("Springwood.AspNetCore.Tests", (string)named.Events[0]["service"]);
    }

    private static void Query(string command)
    {
        // <snippet waits-own>
        var wait = Wait.Begin("Redis");     // null when nothing keeps waits
        // … the call …
        wait?.End(command, hasFailed: false);
        // </snippet>
    }
}

internal sealed class TimedKennel
{
    [Timed]
    public void Feed() => Thread.Yield();
}
