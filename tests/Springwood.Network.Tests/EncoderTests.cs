namespace Springwood.Network.Tests;

/// <summary>What the readers of a JSON file or console need of it.</summary>
public sealed class EncoderTests : ShippingFixture
{
    [Fact]
    public void Google_Cloud_gets_its_severity_and_trace_and_the_stack_trace_in_the_message()
    {
        System.Diagnostics.Activity trace = null;

        var line = Write("GoogleCloud", "<projectId>shelter</projectId>", engine =>
        {
            using var context = Mdc.Push("severity", "DEBUG");
            trace = LogInFull(engine);
        });

        Assert.Equal(("ERROR", 123), ((string)line["severity"], (int)line["dogId"]));
        Assert.Equal($"projects/shelter/traces/{trace.TraceId}", (string)line["logging.googleapis.com/trace"]);
        Assert.Equal($"{trace.SpanId}", (string)line["logging.googleapis.com/spanId"]);
        Assert.StartsWith("Fed Hugo 2.5 g\nSystem.InvalidOperationException", (string)line["message"]);
        Assert.Equal("LogInFull", (string)line["logging.googleapis.com/sourceLocation"]["function"]);
    }

    [Theory]
    [InlineData("Logstash", "<includeEventId>true</includeEventId>", "event_id", "7")]
    [InlineData("Logstash", "<includeEventId>true</includeEventId>", "event_name", "\"Fed\"")]
    [InlineData("Logstash", "<includeTags>true</includeTags>", "tags", "[\"Fed\"]")]
    [InlineData("LoggingEventCompositeJson", "<providers><tags/></providers>", "tags", "[\"Fed\"]")]
    [InlineData("LoggingEventCompositeJson", "<providers><eventId/></providers>", "event_id", "7")]
    [InlineData("Json", "<withMarkers>true</withMarkers>", "markers", "[\"Fed\"]")]
    [InlineData("Json", "<includeEventId>true</includeEventId>", "eventId", "7")]
    [InlineData("Ecs", "<includeMarkers>true</includeMarkers>", "tags", "[\"Fed\"]")]
    [InlineData("Ecs", "<includeEventId>true</includeEventId>", "event.code", "7")]
    [InlineData("Gelf", "", "_marker", "\"Fed\"")]
    [InlineData("GoogleCloud", "", "event_id", "7")]
    public void JSON_carries_the_id_of_an_event(string encoder, string settings, string field, string expected)
    {
        var line = Write(encoder, settings, engine =>
            engine.CreateLogger("a").Log(LogLevel.Error, new EventId(7, "Fed"), "one", null, (text, _) => text));

        Assert.Equal(expected, line[field].ToJsonString());
    }

    [Theory]
    [InlineData("Ecs", "")]
    [InlineData("StructuredLog", "<format>ecs</format>")]
    public void No_value_takes_a_place_that_ECS_has_given_a_type(string encoder, string settings)
    {
        string error = "late", user = "hugo", message = "hello";

        var line = Write(encoder, settings, engine =>
        {
            using var context = Mdc.Push(("host", "kennel"), ("user.name", "Hugo"));
            engine.CreateLogger("a").Info($"{error} {user} {message.Length}");
        });

        Assert.Superset(
            new HashSet<string> { "arg_error", "arg_user", "arg_message.Length", "mdc_host", "user.name" },
            line.Select(field => field.Key).ToHashSet());
    }

    private JsonObject Write(string encoder, string settings, Action<LogEngine> log)
    {
        using (var engine = Load("File", $"""<file>{Folder["app.log"]}</file><encoder class="{encoder}">{settings}</encoder>"""))
        {
            log(engine);
        }

        return JsonNode.Parse(File.ReadAllText(Folder["app.log"])).AsObject();
    }
}
