using System.Text.Json.Nodes;
using Parcels;

namespace Springwood.AspNetCore.Tests;

public sealed class ErrorsTests : IDisposable
{
    private const string Ours = "A.Outer: wrapped\n   at Shop.Till.Pay() in /s/Till.cs:line 9\nCaused by: A.Root: no\nsecond line\n   at System.X.Y()\n";
    private const string RootFirst = "A.Root: no\nsecond line\n   at System.X.Y()\nWrapped by: A.Outer: wrapped\n   at Shop.Till.Pay()\n";

    private const string DotNets = "A.Outer (0x80004005): wrapped\r\n ---> A.Root: no\r\nsecond line\r\n   at System.X.Y()\r\n"
        + "   --- End of inner exception stack trace ---\r\n   at Shop.Till.Pay()";

    private const string OurAggregate = "System.AggregateException: two\n   at Shop.Till.Pay()\n\tCaused by (1 of 2): A.Outer: wrapped\n"
        + "\tCaused by: A.Root: no\nsecond line\n\t   at System.X.Y()\n\tCaused by (2 of 2): A.Other: other\n";

    private const string DotNetsAggregate = "System.AggregateException: two\n ---> A.Root: no\nsecond line\n   at System.X.Y()\n"
        + "   --- End of inner exception stack trace ---\n   at Shop.Till.Pay()\n ---> (Inner Exception #1) A.Other: other<---\n";

    private readonly TempFolder _folder = new();
    private readonly List<string> _lines = [];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Ours)]
    [InlineData(RootFirst)]
    [InlineData(DotNets)]
    [InlineData(OurAggregate)]
    [InlineData(DotNetsAggregate)]
    public async Task The_root_cause_and_the_applications_frame_are_found_however_an_exception_was_printed(string trace)
    {
        Add(TimeSpan.FromMinutes(1), "Failed", trace);

        var group = Assert.Single(await GroupsAsync(""));

        Assert.Equal(("A.Root", @"no\nsecond line", "Shop.Till.Pay"), ((string)group["type"], (string)group["message"], (string)group["frames"][0]));
    }

    [Fact]
    public async Task Failures_are_grouped_by_cause_across_builds_and_values_and_a_new_group_comes_first()
    {
        for (int i = 0; i < 10; i++)
        {
            string trace = $"A.Root: order {i}\n   at Shop.Till.<Pay>d__{i}.MoveNext() in /s/Till.cs:line {i}";
            string buyer = $"ann{(char)('a' + i)}";
            Add(TimeSpan.FromMinutes(100 - i), $"Order {i} of {buyer} failed", trace, ("buyer", buyer), ("errorId", $"e{i}"),
                ("tenant", "acme"), ("zone", i == 0 ? "north" : "south"));
        }

        Add(TimeSpan.FromDays(3), "Order 77 of bob failed", "A.Root: x\n   at Shop.Till.<Pay>d__99.MoveNext()", ("buyer", "bob"));
        Add(TimeSpan.FromMinutes(5), "Order 1 of bob failed", "A.Root: x\n   at Shop.Till.Refund()", ("buyer", "bob"));

        var groups = await GroupsAsync("since=24h");

        Assert.Equal([(1, true), (10, false)], groups.Select(group => ((int)group["count"], (bool)group["isNew"])));
        var old = groups[1];
        Assert.Equal("Order … of … failed", (string)old["template"]);
        Assert.Equal(["e9", "e8", "e7"], old["examples"].AsArray().Select(id => (string)id));
        Assert.Equal(["tenant=acme 10", "zone=south 9"], old["shared"].AsArray().Select(v => $"{v["key"]}={v["value"]} {v["count"]}"));
        Assert.Equal(9, Math.Round(((DateTimeOffset)old["last"] - (DateTimeOffset)old["first"]).TotalMinutes));
        Assert.Equal(10, old["chart"].AsArray().Sum(count => (int)count));
    }

    [Fact]
    public async Task A_failure_in_memory_and_one_from_before_a_restart_are_one_group()
    {
        string appender = Depot.JsonFile(_folder["app.json"]);
        await using (var before = await new Depot { Appender = appender }.StartAsync())
        {
            await before.FailAsync();
        }

        await using var depot = await new Depot { Appender = appender }.StartAsync();
        await depot.FailAsync();

        Assert.Equal(2, (int)Assert.Single((await depot.SearchAsync("", "errors"))["groups"].AsArray())["count"]);
    }

    private void Add(TimeSpan ago, string message, string trace, params (string Key, string Value)[] values)
    {
        var line = new JsonObject
        {
            ["@timestamp"] = DateTimeOffset.UtcNow - ago,
            ["level"] = "ERROR",
            ["message"] = message,
            ["stack_trace"] = trace,
        };
        Array.ForEach(values, pair => line[pair.Key] = pair.Value);
        _lines.Add(line.ToJsonString() + "\n");
    }

    private async Task<JsonNode[]> GroupsAsync(string filter)
    {
        await using var depot = await new Depot { Appender = Depot.JsonFile(_folder.Write("app.json", string.Concat(_lines))) }.StartAsync();
        return [.. (await depot.SearchAsync(filter, "errors"))["groups"].AsArray()];
    }
}
