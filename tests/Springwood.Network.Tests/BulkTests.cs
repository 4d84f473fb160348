namespace Springwood.Network.Tests;

/// <summary>Answers that a real OpenSearch does not give on cue. tests/Springwood.Conda has the real one.</summary>
public sealed class BulkTests : ShippingFixture
{
    [Fact]
    public void An_item_that_must_wait_is_sent_again_and_a_repeat_counts_once()
    {
        HashSet<string> stored = [];
        int busy = 2;
        using var server = new HttpServer(request => Answer(request, (id, document) =>
        {
            if (document.Contains("\"two\"") && busy-- > 0)
            {
                return (429, "rejected_execution_exception");
            }

            return stored.Add(id) ? (201, null) : (409, "version_conflict_engine_exception");
        }));
        using var engine = Load("Elasticsearch", $"<url>{server.Url}/_bulk</url><apiKey>abcd</apiKey><pipeline>a b</pipeline>");

        Log(engine, "one", "two", "three");

        AwaitCounted(engine, 3);
        Assert.Equal((3, 0), Counts(engine));
        Assert.Equal(3, stored.Count);
        Assert.Equal("POST /_bulk?pipeline=a%20b", server.Requests.Last().Line);
        Assert.Equal("ApiKey abcd", server.Requests.Last().Headers["Authorization"]);
    }

    [Fact]
    public void A_document_names_its_service_and_its_instance()
    {
        System.Text.Json.Nodes.JsonNode stored = null;
        using var server = new HttpServer(request => Answer(request, (_, document) =>
        {
            stored = System.Text.Json.Nodes.JsonNode.Parse(document);
            return (201, null);
        }));
        using var engine = Load("OpenSearch", $"<url>{server.Url}</url>");

        Log(engine, "one");

        AwaitCounted(engine, 1);
        Assert.NotEmpty((string)stored["service.name"]);
        Assert.StartsWith($"{Environment.MachineName}-{Environment.ProcessId}-", (string)stored["service.node.name"]);
    }

    [Fact]
    public void An_item_that_is_refused_in_every_form_is_dropped_alone()
    {
        using var server = new HttpServer(request =>
            Answer(request, (_, document) => document.Contains("bad") ? (400, "mapper_parsing_exception") : (201, null)));
        using var engine = Load("OpenSearch", $"<url>{server.Url}</url>");

        Log(engine, "one", "bad", "three");

        AwaitCounted(engine, 3);
        Assert.Equal((2, 1), Counts(engine));
        Assert.Contains("mapper_parsing_exception", StatusOf(engine));
    }

    [Fact]
    public void An_index_that_stays_forbidden_does_not_stop_the_others()
    {
        using var server = new HttpServer(request =>
            Answer(request, (_, document) => document.Contains("bad") ? (403, "security_exception") : (201, null)));
        using var engine = Load("OpenSearch", $"<url>{server.Url}</url><index>%msg</index><maxRetryDelay>10</maxRetryDelay>");

        Log(engine, "bad", "two", "three");

        AwaitCounted(engine, 3);
        Assert.Equal((2, 1), Counts(engine));
    }

    [Theory]
    [InlineData("<html>Sign in</html>")]
    [InlineData("""{"errors":false,"items":[]}""")]
    [InlineData("""{"items":[{"create":{"status":400,"error":{"type":"index_closed_exception","reason":"closed"}}}]}""")]
    public void Success_that_stores_nothing_is_not_believed(string answer)
    {
        using var server = new HttpServer(_ => (200, answer));
        using var engine = Load("OpenSearch", $"<url>{server.Url}</url><shutdownGracePeriod>0</shutdownGracePeriod>");

        Log(engine, "one");

        AwaitFault(engine);
        Assert.Equal((0, 0), Counts(engine));
    }

    [Fact]
    public void The_settings_of_the_Java_appender_are_read()
    {
        using var server = new HttpServer(Accept);
        using var engine = Load("com.internetitem.logback.elasticsearch.ElasticsearchAppender", $$"""
            <url>{{server.Url}}/_bulk</url><index>Shelter-%date{yyyy, UTC}</index><type>log</type><maxRetries>3</maxRetries>
            <authentication class="com.internetitem.logback.elasticsearch.config.BasicAuthentication"/>
            <properties>
              <property><name>host</name><value>kennel</value><allowEmpty>false</allowEmpty></property>
              <property><name>severity</name><value>%level</value></property>
            </properties>
            <headers><header><name>X-Team</name><value>vets</value></header></headers>
            """);

        LogInFull(engine);

        var request = server.Requests.Last();
        var document = JsonNode.Parse(request.Lines[1]);
        Assert.Equal($"shelter-{DateTime.UtcNow.Year}", (string)JsonNode.Parse(request.Lines[0])["create"]["_index"]);
        Assert.Equal(
            ("kennel", "ERROR", "vets"), ((string)document["host"], (string)document["severity"], request.Headers["X-Team"]));
        Assert.Equal(("123", "2.5"), ((string)document["context"]["dogId"], (string)document["arguments"]["grams"]));
        Assert.DoesNotContain("warning", StatusOf(engine));
    }

    internal static (int, string) Accept(Posted request) => Answer(request, (_, _) => (201, null));

    private static (int, string) Answer(Posted request, Func<string, string, (int Status, string Error)> store)
    {
        if (!request.Line.Contains("/_bulk"))
        {
            return (200, "");
        }

        var items = request.Lines.Chunk(2)
            .Select(pair => store((string)JsonNode.Parse(pair[0])["create"]["_id"], pair[1]))
            .Select(item => new { status = item.Status, error = item.Error is null ? null : new { type = item.Error } })
            .Select(create => new { create });
        return (200, System.Text.Json.JsonSerializer.Serialize(new { items }));
    }
}
