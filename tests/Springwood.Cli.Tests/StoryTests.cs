namespace Springwood.Cli.Tests;

public sealed class StoryTests : IDisposable
{
    private const string Zeros = "00000000000000000000000000000000";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("e")]
    [InlineData("r")]
    [InlineData("m")]
    [InlineData("job")]
    public Task Any_id_of_the_work_gives_all_of_it(string id) => AssertStory(
        id,
        "abbcdef",
        "a runId=job",
        "b requestId=r causeId=job",
        "b requestId=r causeId=job",
        "c requestId=r traceId=t errorId=e",
        "d requestId=remote traceId=t",
        "e requestId=remote messageId=m",
        "f runId=listener causeId=m",
        "x requestId=other traceId=other");

    [Fact]
    public Task A_hub_call_is_told_from_the_other_calls_of_its_connection() => AssertStory(
        "e",
        "ab",
        "x requestId=hub",
        "x requestId=hub traceId=t runId=1",
        "a requestId=hub traceId=t runId=2",
        "b requestId=hub traceId=t runId=2 errorId=e",
        "x requestId=hub traceId=t runId=3");

    [Fact]
    public Task A_connections_own_id_gives_all_its_calls() =>
        AssertStory("hub", "abc", "a requestId=hub", "b requestId=hub runId=1", "c requestId=hub runId=2");

    [Fact]
    public async Task A_request_id_that_another_caller_has_used_too_joins_only_its_own_trace()
    {
        string[] events =
        [
            "a requestId=same traceId=t",
            "b requestId=same",
            "c requestId=same traceId=t errorId=e",
            "x requestId=same traceId=u errorId=other",
            "y requestId=same traceId=u messageId=m",
        ];

        var run = Tool.Run("find", "--json", "--id", "e", Write(events));

        Assert.Equal("abc", run.Messages);
        Assert.Contains("other traces have the requestId \"same\"", run.Error);
        await AssertStory("same", "abcxy", events);
    }

    [Fact]
    public Task Zeros_and_empty_ids_join_nothing() =>
        AssertStory("e", "a", $"a errorId=e traceId={Zeros} requestId=", $"x traceId={Zeros}", "x requestId=");

    [Fact]
    public Task An_id_in_other_text_is_no_match() =>
        AssertStory("r2", "a", "a requestId=r2", "x requestId=r23", "r2 requestId=other", "x parcel=r2", "x requestId=R2");

    [Fact]
    public Task An_id_may_be_escaped() => AssertStory(
        "e", "abc", "a errorId=e requestId=a/\\\"bc", "b requestId=a\\/\\u0022\\u0062c runId2=x traceId=é", "c traceId=\\u00e9");

    [Fact]
    public async Task A_chain_past_the_limit_says_that_it_was_cut()
    {
        string path = Write([.. Enumerable.Range(1, 30).Select(i => $"m runId=j{i} causeId=j{i + 1}")]);
        var progress = new SearchProgress();

        Assert.Equal(Story.MaxRounds, await StorySearch.FindAsync(Histories.Of(path), ["j1"], progress, default).CountAsync());
        Assert.Contains("followed for 10 rounds", Assert.Single(progress.Gaps));
        Assert.Contains("followed for 10 rounds", Tool.Run("find", "--id", "j1", path).Error);
    }

    [Fact]
    public void Too_many_ids_are_said()
    {
        var run = Tool.Run("find", "--id", "t", Write([.. Enumerable.Range(0, 600).Select(i => $"m traceId=t requestId=r{i}")]));

        Assert.Equal(600, run.Lines.Length);
        Assert.Contains("more than 500 ids", run.Error);
    }

    [Fact]
    public void A_condition_chooses_among_a_storys_events() => Assert.Equal(
        "b",
        Tool.Run(
            "find", "--json", "--id", "errorId: e.", "n=1", Write(["a errorId=e runId=j", "b runId=j n=1", "x n=1"])).Messages);

    private async Task AssertStory(string id, string expected, params string[] events)
    {
        var files = Histories.Of(Write(events));
        foreach (var history in (ILogHistory[])[files, new InRounds(files)])
        {
            var progress = new SearchProgress();
            var found = await StorySearch.FindAsync(history, [id], progress, default).ToListAsync();

            Assert.Equal(expected, string.Concat(found.Select(entry => entry.Message).Order()));
            Assert.Equal((0, 1), (progress.Gaps.Count, progress.Share));
        }

        Assert.Equal(expected, Tool.Run(File.ReadAllBytes(_folder["app.json"]), ["find", "--json", "--id", id, "-"]).Messages);
    }

    // Each event is its message and then its fields.
    private string Write(string[] events) => _folder.Write("app.json", string.Concat(
        from words in events.Select(text => text.Split(' '))
        select Tool.Event(1, words[0], string.Concat(words[1..].Select(field => $",\"{field.Replace("=", "\":\"")}\"")))));

    private sealed class InRounds(ILogHistory inner) : ILogHistory
    {
        public string Name => inner.Name;

        public IAsyncEnumerable<LogEntry> SearchAsync(
            HistoryQuery query, SearchProgress progress, CancellationToken cancellationToken) =>
            inner.SearchAsync(query, progress, cancellationToken);
    }
}
