namespace Springwood.Network.Tests;

public sealed class LokiTests : ShippingFixture
{
    private const string Loki4j = "com.github.loki4j.logback.Loki4jAppender";

    private readonly StrictLoki _loki = new() { IsTooOld = entry => entry.Line == "old" };
    private readonly HttpServer _server;

    public LokiTests() => _server = new(_loki.Answer);

    public override void Dispose()
    {
        _server.Dispose();
        base.Dispose();
    }

    [Fact]
    public void An_event_has_few_labels_and_its_context_as_metadata()
    {
        using var engine = LogEngine.Create(log => log.Loki(_server.Url).Set("tenant", "north"));

        var trace = LogInFull(engine);

        var entry = Assert.Single(_loki.Entries);
        Assert.Equal(["app", "host", "level"], entry.Labels.Keys);
        Assert.StartsWith("Fed Hugo 2.5 g\nSystem.InvalidOperationException: The bowl is empty", entry.Line);
        Assert.Equal(
            ("123", Nasty, "2.5", $"{trace.TraceId}"),
            (entry.Metadata["dogId"], entry.Metadata["owner"], entry.Metadata["grams"], entry.Metadata["trace_id"]));
        Assert.InRange(DateTimeOffset.UtcNow.ToUnixTimeSeconds() - entry.Time / 1_000_000_000, 0, 600);
        Assert.Equal("north", _server.Requests.Single().Headers["X-Scope-OrgID"]);
    }

    [Fact]
    public void No_name_size_or_number_of_values_is_refused()
    {
        using var engine = Load("Loki", $"<url>{_server.Url}</url><label>owner=%X{{big}}</label><label>app=a</label>");
        using var odd = Mdc.Push(("a.b", 1), ("a_b", 2), ("1st", true), ("名", 3), ("app", "mine"), ("big", Megabyte));
        using var many = Mdc.Push([.. Numbers(0, 300).Select(n => ("k" + n, (object)new string('é', 900)))]);

        Log(engine, Megabyte);

        AwaitCounted(engine, 1);
        var entry = Assert.Single(_loki.Entries);
        Assert.EndsWith(Cut, entry.Line);
        Assert.Equal(
            ("1", "2", "true", "mine"),
            (entry.Metadata["a_b"], entry.Metadata["mdc_a_b"], entry.Metadata["key_1st"], entry.Metadata["mdc_app"]));
    }

    [Fact]
    public void An_entry_that_is_refused_costs_no_other_and_doubles_none()
    {
        using var engine = Load("Loki", $"<url>{_server.Url}</url>");

        Log(engine, "same", "same", "old", "last");

        AwaitCounted(engine, 4);
        Assert.Equal((3, 1), Counts(engine));
        Assert.Equal(["same", "same", "last"], _loki.Entries.Select(entry => entry.Line));
        Assert.Single(JsonNode.Parse(_server.Requests.First().Body)["streams"].AsArray());
    }

    [Fact]
    public void A_blocked_tenant_waits()
    {
        _server.Answer = _ => (260, "ingestion blocked");
        using var engine = Load("Loki", $"<url>{_server.Url}</url><maxRetryDelay>20</maxRetryDelay>");
        Log(engine, "one");
        AwaitFault(engine);

        _server.Answer = _loki.Answer;

        AwaitCounted(engine, 1);
        Assert.Single(_loki.Entries);
    }

    [Theory]
    [InlineData("""
        <batchMaxItems>10</batchMaxItems>
        <format class="com.github.loki4j.logback.ProtobufEncoder">
          <label>
            <pattern>app:shelter,level:%level</pattern><keyValueSeparator>:</keyValueSeparator>
            <structuredMetadataPattern>class:%logger{0},*:%%mdc</structuredMetadataPattern>
          </label>
          <message><pattern>l=%level %msg%nopex</pattern></message>
        </format>
        """)]
    [InlineData("""
        <batch><maxItems>10</maxItems></batch>
        <labels>
          app = shelter
          level = %level
        </labels>
        <structuredMetadata>
          class = %logger{0}
          * = %%mdc
        </structuredMetadata>
        <message><pattern>l=%level %msg%nopex</pattern></message>
        """)]
    public void The_settings_of_both_versions_of_Loki4j_are_read(string settings)
    {
        using var engine = Load(Loki4j, $"""
            <http><url>{_server.Url}/loki/api/v1/push</url><auth><username>a</username><password>b</password></auth></http>
            {settings}
            """);

        LogInFull(engine);

        var entry = Assert.Single(_loki.Entries);
        Assert.Equal(new() { ["app"] = "shelter", ["level"] = "ERROR" }, entry.Labels);
        Assert.Equal(["event_uid", "class", "dogId", "owner"], entry.Metadata.Keys);
        Assert.Equal("l=ERROR Fed Hugo 2.5 g", entry.Line);
        Assert.Equal("Basic YTpi", _server.Requests.Single().Headers["Authorization"]);
        Assert.DoesNotContain("warning", StatusOf(engine));
    }

    [Theory]
    [InlineData("""<message class="com.github.loki4j.logback.JsonLayout"/>""", "mdc_dogId")]
    [InlineData("""<encoder class="Logstash"/>""", "dogId")]
    public void A_line_can_be_JSON(string layout, string field)
    {
        using var engine = Load(Loki4j, $"<url>{_server.Url}</url><structuredMetadata>off</structuredMetadata>{layout}");

        LogInFull(engine);

        var entry = Assert.Single(_loki.Entries);
        Assert.Equal(123, (int)JsonNode.Parse(entry.Line)[field]);
        Assert.Empty(entry.Metadata);
    }
}
