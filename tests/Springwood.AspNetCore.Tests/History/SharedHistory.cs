using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using Parcels;

namespace Springwood.AspNetCore.Tests;

/// <summary>What each store that instances share must do.</summary>
public abstract class SharedHistory
{
    [Fact]
    public async Task Any_instance_tells_a_story_of_two_services_after_both_have_stopped()
    {
        string appender = NewAppender();
        string errorId;
        await using (var carrier = await new Depot { Name = "Carrier", Instance = "c1", Appender = appender }.StartAsync())
        {
            await using var first = await new Depot { Appender = appender, Carrier = carrier }.StartAsync();
            await first.Client.GetAsync("/parcels/1");
            errorId = await first.FailAsync();
            first.LogOrdinaryLines(1500);
            first.Engine.Flush();
            carrier.Engine.Flush();
        }

        await using var second = await new Depot { Instance = "two", Appender = appender }.StartAsync();
        var story = await SearchAsync(second, errorId);

        Assert.Equal(
            [
                "Depot has parcel 13", "Depot weighs it", "Carrier has parcel 13", "Carrier weighs it",
                "GET /parcels/13 failed with an unhandled exception", "GET /parcels/13 failed with an unhandled exception",
            ],
            Depot.Messages(story));
        Assert.Equal(["Depot one", "Carrier c1"], story["units"].AsArray().Select(unit => $"{unit["service"]} {unit["instance"]}"));
        Assert.Equal("HTTP", (string)story["events"].AsArray().Single(e => e["wait"] is not null)["wait"]["kind"]);
        Assert.True((bool)story["isWhole"], story["gaps"].ToJsonString());
    }

    [Fact]
    public async Task A_filter_finds_the_same_there_as_in_memory_and_each_event_once()
    {
        string appender = NewAppender();
        await using var writer = await new Depot { Appender = appender }.StartAsync();
        await using var reader = await new Depot { Instance = "two", Appender = appender }.StartAsync();
        using (Mdc.Push(("town", "Old Oak"), ("grams", 7.5)))
        {
            writer.Log.Warn($"Gate 100% shut at Café O'Neil_1");
        }

        await writer.FailAsync();
        writer.LogOrdinaryLines(2300);
        writer.Engine.Flush();

        (string Query, int Count)[] cases =
        [
            ("town=\"Old Oak\"", 1), ("town=Old", 0), ("grams=7.50", 1), ("\"d oa\" level>=WARN", 1), ("CAFÉ", 1), ("\"100% s\"", 1),
            ("\"O'Neil_\"", 1), ("\"'; DROP TABLE log_event; --\"", 0), ("\"%\" \"_\"", 1), ("level>=ERROR", 1), ("\"gate is\"", 1),
            ("level=DEBUG", 1), ("logger~web.err", 1), ("parcelId=7", 1), ("instance=one level>=WARN", 2), ("service=Other", 0),
            ("level>=WARN since=1h", 2), ("level>=WARN until=1h", 0), ("\"parcel 1 for\"", 1), ("\"for the morning\"", 500),
        ];
        foreach (var depot in new[] { reader, writer })
        {
            foreach (var (query, count) in cases)
            {
                var answer = await SearchAsync(depot, query);
                Assert.Equal((query, count, "[]"), (query, answer["events"].AsArray().Count, answer["gaps"].ToJsonString()));
            }
        }

        var newest = Depot.Messages(await SearchAsync(reader, "\"for the morning\""));
        Assert.Equal("Sorted parcel 2299 for the morning van", newest[0]);
        Assert.Equal(500, newest.Distinct().Count());
    }

    [Fact]
    public async Task A_story_and_a_count_that_span_pages_have_each_event_once()
    {
        string appender = NewAppender();
        await using var writer = await new Depot { Appender = appender }.StartAsync();
        await using var reader = await new Depot { Instance = "two", Appender = appender }.StartAsync();
        string errorId = await writer.FailAsync("?lines=2100");
        for (int i = 0; i < 1200; i++)
        {
            writer.Log.LogError("The scale is off");
        }

        writer.Engine.Flush();

        var steps = Depot.Messages(await SearchAsync(reader, errorId)).Where(message => message.StartsWith("Step", StringComparison.Ordinal));
        Assert.Equal(Enumerable.Range(0, 2100).Select(i => $"Step {i}"), steps);
        Assert.Equal([1200, 1], (await writer.SearchAsync("", "errors"))["groups"].AsArray().Select(group => (int)group["count"]));
    }

    /// <summary>The appender "a", for a new and empty store.</summary>
    protected abstract string NewAppender();

    /// <summary>Has the store show all that it has taken.</summary>
    protected virtual void Refresh()
    {
    }

    private Task<JsonNode> SearchAsync(Depot depot, string text)
    {
        Refresh();
        return depot.SearchAsync(text);
    }
}
