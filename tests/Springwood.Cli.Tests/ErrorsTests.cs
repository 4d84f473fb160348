using System.Text.Json.Nodes;

namespace Springwood.Cli.Tests;

public sealed class ErrorsTests
{
    private static readonly string Log = Failure(1, "Van", "e1") + Tool.Event(2, "Fine") + Failure(60_000, "Van", "e2")
        + Failure(2, "Van", "e1") + Failure(120_000, "Driver", "e3\\u001b");

    [Fact]
    public void Failures_are_printed_by_cause_with_the_commonest_first()
    {
        var run = Tool.Pipe(Log, "errors", "-");

        Assert.Equal((0, ""), (run.Code, run.Error));
        Assert.Matches(
            @"(?s)^3 × Depot.VanException: None\n.*at +Depot.Parcels.Send\n +first +2024-03-05T00:00:00.001Z\n"
            + @" +last +2024-03-05T00:01:00.000Z\n.*shared +town=Oakby\n +examples +e2 e1\n\n1 × Depot.Driver",
            run.Output);
        Assert.DoesNotContain('\e', run.Output);
    }

    [Fact]
    public void A_range_counts_its_own_failures()
    {
        var run = Tool.Pipe(Log, "errors", "--json", "--since", "2024-03-05T00:00:30", "--until", "2024-03-05T00:01:30", "-");

        var group = JsonNode.Parse(Assert.Single(run.Lines));
        Assert.Equal((1, "Depot.VanException", "e2"), ((int)group["count"], (string)group["type"], (string)group["examples"][0]));
    }

    [Fact]
    public void No_failure_is_said()
    {
        var run = Tool.Pipe(Tool.Event(1, "Fine"), "errors", "-");

        Assert.Equal(1, run.Code);
        Assert.StartsWith("springwood: no failure among 1 ", run.Error);
    }

    private static string Failure(int time, string kind, string id) => Tool.Event(
        time,
        "Lost",
        $$""","stack_trace":"Depot.{{kind}}Exception: None\n   at Depot.Parcels.Send()\n","errorId":"{{id}}","town":"Oakby" """)
        .Replace("INFO", "ERROR");
}
