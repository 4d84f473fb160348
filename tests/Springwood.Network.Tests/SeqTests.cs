using System.Globalization;
using System.Text;
using Serilog.Events;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Compact.Reader;

namespace Springwood.Network.Tests;

/// <summary>Against a mock of Seq's documented rules, which reads each line with Serilog's own reader.</summary>
public sealed class SeqTests : ShippingFixture
{
    private readonly HttpServer _server = new(Ingest);
    private readonly LogEngine _engine;

    public SeqTests() => _engine = LogEngine.Create(log => log.Level(LogLevel.Trace).Seq(_server.Url, "sesame"));

    private ILogger Dogs => _engine.CreateLogger("Shelter.Dogs");

    public override void Dispose()
    {
        _engine.Dispose();
        _server.Dispose();
        base.Dispose();
    }

    [Fact]
    public void Serilogs_formatter_writes_again_each_field_that_we_wrote()
    {
        var trace = LogInFull(_engine);

        string line = Assert.Single(Lines());
        var read = LogEventReader.ReadFromString(line);
        using var again = new StringWriter();
        new CompactJsonFormatter().Format(read, again);
        var ours = JsonNode.Parse(line).AsObject();
        ours.Remove("@m");
        Assert.True(JsonNode.DeepEquals(ours, JsonNode.Parse(again.ToString())), $"{line}\n{again}");
        Assert.Equal((LogEventLevel.Error, trace.TraceId, trace.SpanId), (read.Level, read.TraceId, read.SpanId));
        Assert.Equal("Fed \"Hugo\" 2.5 g", read.RenderMessage(CultureInfo.InvariantCulture));
        Assert.Contains("The bowl is empty", $"{read.Exception}");
    }

    [Fact]
    public void Each_level_is_Serilogs()
    {
        foreach (var level in Enum.GetValues<LogLevel>().SkipLast(1))
        {
            Dogs.Log(level, new EventId(7, "Fed"), "one", null, (text, _) => text);
        }

        var events = Lines().Select(line => LogEventReader.ReadFromString(line)).ToList();
        Assert.Equal(Enum.GetValues<LogEventLevel>(), events.Select(each => each.Level));
        Assert.Equal("{ Id: 7, Name: \"Fed\" }", $"{events[0].Properties["EventId"]}");
    }

    [Fact]
    public void A_template_is_filled_from_its_arguments_and_never_from_the_context()
    {
        using var context = Mdc.Push(("id", 1), ("@l", "Fatal"), ("SourceContext", "mine"));
        int id = 2;
        var dog = new { Name = "Hugo" };

        Dogs.Info($"{id} {dog:json}");
        Log(_engine, "{id}");

        var events = Lines().Select(line => LogEventReader.ReadFromString(line)).ToList();
        Assert.Equal(["2 { Name: \"Hugo\" }", "{id}"], events.Select(each => each.RenderMessage(CultureInfo.InvariantCulture)));
        Assert.Equal(LogEventLevel.Information, events[0].Level);
        Assert.Equal(("1", "\"Fatal\""), ($"{events[0].Properties["mdc_id"]}", $"{events[0].Properties["@l"]}"));
    }

    [Fact]
    public void A_hole_with_the_name_of_one_of_the_formats_fields_is_not_filled_from_that()
    {
        Dogs.Info($"{"mine":@SourceContext}");
        Dogs.Info($"{1:@a} and {2:@a}");

        var messages = Lines().Select(line => LogEventReader.ReadFromString(line).RenderMessage(CultureInfo.InvariantCulture));
        Assert.Equal(["mine", "1 and 2"], messages);
    }

    [Fact]
    public void A_proxys_page_is_no_success()
    {
        _server.Answer = _ => (200, "<html>Sign in</html>");
        Log(_engine, "one");

        Assert.Contains("Sign in", AwaitFault(_engine));
        _server.Answer = Ingest;
    }

    [Fact]
    public void A_large_event_is_cut_to_what_Seq_takes()
    {
        Dogs.Info($"Read {Megabyte}");

        Assert.EndsWith(Cut, (string)JsonNode.Parse(Assert.Single(Lines()))["@m"]);
        Assert.Equal((1, 0), Counts(_engine));
    }

    private static (int, string) Ingest(Posted request)
    {
        if (request.Line != "POST /ingest/clef" || request.Headers["Content-Type"] != "application/vnd.serilog.clef")
        {
            return (404, "");
        }

        if (request.Headers.GetValueOrDefault("X-Seq-ApiKey") != "sesame")
        {
            return (401, "");
        }

        bool isValid = request.Lines.All(line => Encoding.UTF8.GetByteCount(line) <= 262_144
            && LogEventReader.ReadFromString(line).Timestamp.Offset == TimeSpan.Zero);
        return isValid ? (201, """{"MinimumLevelAccepted":null}""") : (400, """{"Error":"Invalid event"}""");
    }

    private string[] Lines()
    {
        _engine.Flush();
        return [.. _server.Requests.SelectMany(request => request.Lines)];
    }
}
