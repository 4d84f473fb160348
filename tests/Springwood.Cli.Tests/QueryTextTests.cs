namespace Springwood.Cli.Tests;

public sealed class QueryTextTests
{
    private const string Id = "7f3a9c01be44d2a5";
    private const string Trace = "4bf92f3577b34da6a3ce929d0e0e4736";

    private static readonly DateTimeOffset Now = new(2027, 1, 1, 12, 0, 0, TimeSpan.Zero);
    private static readonly TimeZoneInfo Zone = TimeZoneInfo.CreateCustomTimeZone("plus two", TimeSpan.FromHours(2), "", "");

    [Theory]
    [InlineData(Id, Id)]
    [InlineData("r2", "r2")]
    [InlineData(" \"" + Id + "\".\r\n", Id)]
    [InlineData("[7F3A9C01BE44D2A5],", Id)]
    [InlineData("errorId=" + Id, Id)]
    [InlineData("errorId:" + Id, Id)]
    [InlineData("errorId: " + Id + ".", Id)]
    [InlineData("\"errorId\":\"" + Id + "\",", Id)]
    [InlineData("X-Request-ID: my-own", "my-own")]
    [InlineData("00-" + Trace + "-00f067aa0ba902b7-01", Trace)]
    [InlineData("traceparent: 00-" + Trace + "-00f067aa0ba902b7-01", Trace)]
    [InlineData("{4BF92F35-77B3-4DA6-A3CE-929D0E0E4736}", Trace)]
    [InlineData(Trace, "4bf92f35-77b3-4da6-a3ce-929d0e0e4736")]
    [InlineData("0HN7A2K9V3QJL:00000001", "0HN7A2K9V3QJL:00000001")]
    [InlineData("{\n  \"title\": \"An error occurred\",\n  \"status\": 500,\n  \"errorId\": \"" + Id + "\"\n}", Id)]
    [InlineData("Something went wrong (error id " + Id + ")", Id)]
    [InlineData("An unexpected error occurred invoking 'Send' on the server. errorId=" + Id, Id)]
    [InlineData("It said " + Id + ", what now?", Id)]
    public void A_pasted_id_is_found(string text, string id) => Assert.Contains(id, QueryText.IdsIn(text));

    [Theory]
    [InlineData("")]
    [InlineData("no van")]
    [InlineData("the error id is missing")]
    [InlineData("town=Oakby")]
    [InlineData("order=" + Id)]
    [InlineData("requestId=r2 level>=WARN")]
    public void A_filter_is_no_id(string text) => Assert.Null(QueryText.IdsIn(text));

    [Fact]
    public void Each_kind_of_term_is_read()
    {
        var query = QueryText.Parse(
            """van "say \"no\"" List<int> a=b=c town="Oak by" "since"=1 level>=warn logger~Parcels """
            + "since=1h30m until=2027-01-01T13:30",
            Now,
            Zone);

        Assert.Equal(["van", "say \"no\"", "List<int>"], query.Texts);
        Assert.Equal([new("a", "b=c"), new("town", "Oak by"), new("since", "1")], query.Fields);
        Assert.Equal((LogLevel.Warning, "Parcels"), (query.MinimumLevel, query.Logger));
        Assert.Equal((Now.AddMinutes(-90), Now.AddMinutes(-30)), (query.Since, query.Until));
    }

    [Theory]
    [InlineData("a level>=LOUD", "At character 3: \"LOUD\" is no level.")]
    [InlineData("since=5", "At character 1: \"5\" is not a time such as 2h")]
    [InlineData("since=01/02/2027", "is not a time")]
    [InlineData("since=99999999999999999999w", "is not a time")]
    [InlineData("since=1h until=2h", "At character 10: \"since\" is later than \"until\"")]
    [InlineData("town!=Oakby", "\"town\" does not take !=.")]
    [InlineData("level>WARN", "level>=WARN")]
    public void A_bad_query_gives_its_place_and_cause(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<FormatException>(() => QueryText.Parse(text, Now, Zone)).Message);

    [Theory]
    [InlineData("grams=12.5", true)]
    [InlineData("mdc.grams=12.50", true)]
    [InlineData("zip=7", false)]
    [InlineData("tags=old ok=TRUE", true)]
    [InlineData("dog.Name=Hugo", true)]
    [InlineData("dog.Name=Hug", false)]
    [InlineData("level=ERROR level=warning", true)]
    [InlineData("logger=a.B user=ann", true)]
    public void Conditions_mean_the_same_for_an_event_that_has_only_text(string query, bool matches) => Assert.Equal(
        matches,
        QueryText.Parse(query, Now, Zone).Matches(new LogEntry
        {
            Level = LogLevel.Warning,
            Logger = "a.B",
            Fields =
            [
                new("grams", "12.50"), new("zip", "007"), new("tags", "[\"new\",\"old\"]"), new("ok", "True"),
                new("dog", "{\"Name\":\"Hugo\"}"), new("context.user", "ann"),
            ],
        }));
}
