using System.Text.Json.Nodes;
using Springwood.Cli.Find;

namespace Springwood.Cli.Tests;

public sealed class CopyTests : IDisposable
{
    private const string Request = ",\"requestId\":\"r\"";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void An_event_of_a_text_file_and_a_json_file_is_printed_once_from_the_json()
    {
        string json = Tool.Event(1, "a") + Tool.Event(2, "b", Request + ",\"n\":1") + Tool.Event(2, "b", Request + ",\"n\":2");
        _folder.Write("app.json", json);
        _folder.Write(
            "app.log", Console(0, "c") + Console(1, "a") + Console(2, "b {requestId=r}") + Console(2, "b {requestId=r}"));

        var run = Tool.Run("find", "--json", _folder.Root);

        Assert.Equal("cabb", run.Messages);
        Assert.EndsWith(json, run.Output);
        Assert.Equal("springwood: left out 3 events that another log has too.\n", run.Error);
    }

    [Fact]
    public void A_failure_that_three_logs_have_is_counted_once()
    {
        string failures = (Tool.Event(1, "Lost", ",\"errorId\":\"e1\"") + Tool.Event(2, "Lost", ",\"errorId\":\"e2\""))
            .Replace("INFO", "ERROR");
        _folder.Write("app.json", Tool.Event(0, "Fine") + failures);
        _folder.Write("errors.json", failures);
        _folder.Write("app.log", (Console(1, "Lost {errorId=e1}") + Console(2, "Lost {errorId=e2}")).Replace(" INFO", "ERROR"));

        var run = Tool.Run("errors", "--json", _folder.Root);

        Assert.Equal(2, (int)JsonNode.Parse(Assert.Single(run.Lines))["count"]);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData(Request + ",\"messageId\":\"m\"", Request + ",\"messageId\":\"m\"")]
    [InlineData(Request + ",\"instance\":\"one\"", Request + ",\"instance\":\"two\"")]
    [InlineData(Request + ",\"n\":1", Request + ",\"n\":2")]
    public void Lines_that_may_be_two_events_are_both_kept(string one, string other)
    {
        _folder.Write("one.json", Tool.Event(1, "a", one));
        _folder.Write("two.json", Tool.Event(1, "a", other));

        var run = Tool.Run("find", "--json", _folder.Root);

        Assert.Equal(("aa", ""), (run.Messages, run.Error));
    }

    [Fact]
    public void A_temporary_file_keeps_what_tells_a_copy()
    {
        FoundEvent[] events = [new(new(1, 0, 0), [1], new(2, 3, 4, true)), new(new(2, 0, 0), [2])];
        using var run = new SortedRun(events);

        Assert.Equal(events.Select(found => found.Fingerprint), run.Read().Select(found => found.Fingerprint));
    }

    private static string Console(int millisecond, string text) =>
        $"2024-03-05T00:00:00.{millisecond:000}Z  INFO 7 --- [depot] [main] a.B : {text}\n";
}
