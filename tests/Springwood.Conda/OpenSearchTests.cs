using System.Globalization;
using System.Text.Json.Nodes;

namespace Springwood.Conda;

public sealed class OpenSearchTests(OpenSearchServer server) : IClassFixture<OpenSearchServer>
{
    [Fact]
    public void Each_event_is_there_once_though_the_server_and_the_application_are_killed()
    {
        const int Size = 200_000;
        using var folder = new TempFolder();
        string config = folder.Write("logback.xml", $"""
            <configuration>
              <appender name="a" class="OpenSearch" url="{server.Url}" index="numbers" spool="spool" gzip="true"/>
              <root level="INFO"><appender-ref ref="a"/></root>
            </configuration>
            """);
        int logged = 0;
        using (var first = Start())
        {
            LogUpTo(first, 30);
            Eventually.True(() => server.Count("numbers") > 0, "the first events");
            server.Stop();
            LogUpTo(first, 50);
        }

        using (var second = Start())
        {
            LogUpTo(second, 70);
            server.Start();
            int before = server.Count("numbers");
            LogUpTo(second, 90);
            Eventually.True(() => server.Count("numbers") > before, "more events", 120);
        }

        using var third = Start();
        LogUpTo(third, 100);
        third.Input.Close();
        third.Succeed(600);

        Assert.Equal(Size, server.Count("numbers"));
        Assert.Equal(Enumerable.Range(0, Size), Numbers().Order());

        ChildProcess Start() => new(folder.Root, [.. ChildProcess.CommandOf("tests/Springwood.Network.Probe"), config]);

        void LogUpTo(ChildProcess process, int percent)
        {
            process.Input.WriteLine($"{logged} {logged = Size / 100 * percent}");
            process.WaitForOutput($"logged {logged}\n");
        }
    }

    [Fact]
    public void No_name_or_type_of_an_argument_is_refused_and_each_can_be_searched()
    {
        using var engine = LogEngine.Create(log => log.OpenSearch(server.Url, "names"));

        int count = LogAwkwardly(engine);

        Assert.Equal(count, server.Count("names"));
        Assert.Empty(engine.Status.Recent);
        Assert.Equal(1, server.Count("names", "arguments.id:abc"));
        Assert.Equal(1, server.Count("names", "error.message:empty AND context.requestId:r1"));
    }

    [Theory]
    [InlineData("Ecs")]
    [InlineData("Logstash")]
    public void With_another_encoder_a_document_that_does_not_fit_is_stored_as_text(string encoder)
    {
        using var engine = LogEngine.Create(log => log.OpenSearch(server.Url, encoder).Encoder(encoder));

        int count = LogAwkwardly(engine);

        string index = encoder.ToLowerInvariant();
        Assert.Equal(count, server.Count(index));
        Assert.Equal(0, engine.Appenders[0].Dropped);
        Assert.Equal(1, server.Count(index, "abc"));
    }

    [Fact]
    public void An_exception_after_an_argument_named_error_keeps_its_ECS_fields()
    {
        using var engine = LogEngine.Create(log => log.OpenSearch(server.Url, "errors").Encoder("Ecs"));
        var log = engine.CreateLogger("a");
        string error = "late", service = "vet", process = "feeding", user = "hugo";

        log.Info($"Retrying after {error} {service} {process} {user}");
        log.Error(new IOException("The bowl is empty"), $"Failed");
        engine.Flush();

        Assert.Equal(1, server.Count("errors", "error.message:empty"));
        Assert.Empty(engine.Status.Recent);
    }

    [Fact]
    public void More_names_than_an_index_has_room_for_cost_no_event()
    {
        using var engine = LogEngine.Create(log => log.OpenSearch(server.Url, "many"));
        var log = engine.CreateLogger("a");

        for (int n = 0; n < 60; n++)
        {
            using var context = Mdc.Push([.. Enumerable.Range(0, 20).Select(key => ($"key{n}x{key}", (object)$"value{n}"))]);
            log.Info($"one");
        }

        log.Error(new IOException("The bowl is empty"), $"Failed");
        Eventually.True(() => engine.Appenders[0].Written == 61, "all events", 120);

        Assert.Equal(1, server.Count("many", "unmapped:value59"));
        Assert.Equal(1, server.Count("many", "error.message:empty"));
    }

    [Fact]
    public void An_index_is_dated_or_a_data_stream()
    {
        using var engine = LogEngine.Create(log =>
        {
            log.OpenSearch(server.Url);
            log.OpenSearch(server.Url, "shelter-stream").Set("dataStream", true);
        });

        engine.CreateLogger("a").Info($"one");
        engine.Flush();

        Assert.Equal(1, server.Count($"logs-{DateTime.UtcNow:yyyy}.*"));
        Assert.Equal(1, server.Count("shelter-stream"));
        Assert.Single(server.Call("GET", "_data_stream/shelter-stream")["data_streams"].AsArray());
    }

    [Fact]
    public void Events_wait_while_their_index_is_blocked()
    {
        server.Call("PUT", "blocked", """{"settings":{"index.blocks.write":true}}""");
        using var engine = LogEngine.Create(log => log.OpenSearch(server.Url, "blocked").Set("maxRetryDelay", 100));
        engine.CreateLogger("a").Info($"one");
        Eventually.True(() => engine.Appenders[0].Fault is not null, "a fault");

        server.Call("PUT", "blocked/_settings", """{"index.blocks.write":false}""");

        Eventually.True(() => server.Count("blocked") == 1, "the event");
    }

    private static int LogAwkwardly(LogEngine engine)
    {
        var log = engine.CreateLogger("a");
        var dog = new { Name = "Hugo" };
        log.Info($"{"2024-01-02":@day}");
        log.Info($"{"tomorrow":@day}");
        log.Info($"{1:@id}");
        log.Info($"{"abc":@id}");
        log.Info($"{dog:@id:json} {1e300:@big} {(int[])[1, 2]:@list}");
        log.Info($"{"a":@error} {"b":@service} {"c":@process} {"d":@user} {"e":@message.text} {"f":@.} {"g":@_id}");
        log.Info($"{"Hugo":@dog} {dog.Name} {new string('é', 40_000):@long}");
        using (Mdc.Push("requestId", "r1"))
        {
            log.Error(new IOException("The bowl is empty"), $"Failed");
        }

        Eventually.True(() => engine.Appenders[0] is var a && a.Written + a.Dropped == 8, "all events", 120);
        return 8;
    }

    private IEnumerable<int> Numbers()
    {
        var page = server.Call("POST", "numbers/_search?scroll=5m", """{"size":10000,"_source":["message"]}""");
        while (page["hits"]["hits"].AsArray() is { Count: > 0 } hits)
        {
            foreach (var hit in hits)
            {
                yield return int.Parse((string)hit["_source"]["message"], CultureInfo.InvariantCulture);
            }

            var next = new JsonObject { ["scroll"] = "5m", ["scroll_id"] = (string)page["_scroll_id"] };
            page = server.Call("POST", "_search/scroll", next.ToJsonString());
        }
    }
}
