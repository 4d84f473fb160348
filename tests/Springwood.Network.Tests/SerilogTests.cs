using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.Extensions.Hosting;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using SerilogEvent = Serilog.Events.LogEvent;

namespace Springwood.Network.Tests;

/// <summary>Alone, since static loggers write to the newest host.</summary>
[Collection(typeof(SerilogTests)), CollectionDefinition(DisableParallelization = true)]
public sealed class SerilogTests : ShippingFixture
{
    private readonly Collector _sink = new();

    public override void Dispose()
    {
        Serilog.Log.CloseAndFlush();
        _sink.Dispose();
        base.Dispose();
    }

    [Fact]
    public void A_sink_gets_the_template_typed_values_the_context_and_the_trace()
    {
        System.Diagnostics.Activity trace;
        using (var engine = LogEngine.Create(log => log.Serilog(serilog => serilog.WriteTo.Sink(_sink))))
        {
            trace = LogInFull(engine);
        }

        var got = Assert.Single(_sink.Events);
        Assert.Equal(
            ("Fed {dog} {grams} g", LogEventLevel.Error, trace.TraceId), (got.MessageTemplate.Text, got.Level, got.TraceId));
        Assert.Equal(
            [2.5, 123, Nasty, "Shelter.Dogs"],
            ((string[])["grams", "dogId", "owner", "SourceContext"]).Select(name => ((ScalarValue)got.Properties[name]).Value));
        Assert.IsType<InvalidOperationException>(got.Exception);
        Assert.True(_sink.IsDisposed);
    }

    [Fact]
    public void A_sink_gets_members_without_secrets_and_plain_text_as_text()
    {
        using var engine = LogEngine.Create(log => log.Serilog(serilog => serilog.WriteTo.Sink(_sink)));
        using var context = Mdc.Push("login", 1);
        var login = new Login("hugo", "woof");

        engine.CreateLogger("a").Info($"In {login:json}");
        Log(engine, "{login}");

        string[] messages = [.. _sink.Events.Select(each => each.RenderMessage(CultureInfo.InvariantCulture))];
        Assert.Equal(["In { Name: \"hugo\", Pin: \"***\" }", "{login}"], messages);
    }

    [Fact]
    public void A_file_names_a_sink_and_its_arguments()
    {
        string settings = $"<sink>File</sink><arg>Path={Folder["out.txt"]}</arg><arg>outputTemplate={{dogId}}</arg>";
        using (var engine = Load("Serilog", settings))
        {
            LogInFull(engine);
        }

        Assert.Equal("123", File.ReadAllText(Folder["out.txt"]));
    }

    [Theory]
    [InlineData("<sink>Nowhere</sink>", "needs the package Serilog.Sinks.Nowhere")]
    [InlineData("<sink>File</sink><arg>file=a</arg>", "has no sink File(file)")]
    public void A_wrong_name_stops_the_start(string settings, string expected) =>
        Assert.Contains(expected, ErrorOf("Serilog", settings));

    [Fact]
    public void Static_calls_reach_the_engine_with_its_levels_context_and_masks()
    {
        using (StartHost())
        using (Mdc.Push("requestId", "r1"))
        using (Serilog.Context.LogContext.PushProperty("order", 7))
        {
            var login = new Login("hugo", "woof");
            Assert.False(Serilog.Log.IsEnabled(LogEventLevel.Debug));
            Serilog.Log.Debug("Unseen");
            Serilog.Log.ForContext<SerilogTests>().Warning("Fed {Dog:l} {Grams:0.0} g {{x}}", "Hugo", 2);
            using var whole = Serilog.Context.LogContext.PushProperty("pushed", login, destructureObjects: true);
            Serilog.Log.ForContext("given", login).Information("In {@Login} {Again}", login, login);
        }

        string text = File.ReadAllText(Folder["app.log"]);
        var lines = text.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)).ToList();
        Assert.Equal(2, lines.Count);
        Assert.Equal(
            ["Fed Hugo 2.0 g {x}", "WARN", typeof(SerilogTests).FullName, "r1", "7", "2"],
            ((string[])["message", "level", "logger_name", "requestId", "order", "Grams"]).Select(name => $"{lines[0][name]}"));
        Assert.Contains("hugo", $"{lines[1]["Login"]}");
        Assert.DoesNotContain("woof", text);
    }

    [Fact]
    public void Both_ways_at_once_write_each_event_once()
    {
        using (StartHost(log => log.Serilog(serilog => serilog
            .WriteTo.Sink(_sink).WriteTo.Logger(inner => inner.WriteTo.Springwood()).WriteTo.Logger(Serilog.Log.Logger))))
        {
            Serilog.Log.Information("From {Side}", "Serilog");
            Loggers.Get("a").Info($"From Springwood");
        }

        Assert.Equal(2, File.ReadLines(Folder["app.log"]).Count());
        Assert.Equal(2, _sink.Events.Count);
    }

    [Fact]
    public void A_logger_that_the_application_has_set_stays_and_can_write_to_the_engine()
    {
        var own = Serilog.Log.Logger = new LoggerConfiguration().WriteTo.Sink(_sink).WriteTo.Springwood().CreateLogger();

        using (StartHost())
        {
            Serilog.Log.Information("Fed {@Dog}", new { Name = "Hugo", Meals = (int[])[1, 2] });
        }

        Assert.Same(own, Serilog.Log.Logger);
        var line = JsonNode.Parse(File.ReadAllText(Folder["app.log"]));
        Assert.Equal("""{"Name":"Hugo","Meals":[1,2]}""", line["Dog"].ToJsonString());
    }

    [Fact]
    public void Serilog_as_a_provider_sends_no_line_back()
    {
        using (StartHost(hasProvider: true))
        {
            Loggers.Get("a").Info($"From Springwood");
            Serilog.Log.Information("From Serilog");
            Serilog.Log.Debug("Unseen");
        }

        Assert.Equal(2, File.ReadLines(Folder["app.log"]).Count());
    }

    private IHost StartHost(Action<LogBuilder> more = null, bool hasProvider = false)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = Folder.Root });
        builder.AddSpringwood(log =>
        {
            log.Level(LogLevel.Information).File(Folder["app.log"]).Json();
            more?.Invoke(log);
        });
        if (hasProvider)
        {
            builder.Logging.AddSerilog();
        }

        return builder.Build();
    }

    public sealed record Login(string Name, [property: Secret] string Pin);

    private sealed class Collector : ILogEventSink, IDisposable
    {
        public ConcurrentQueue<SerilogEvent> Events { get; } = [];

        public bool IsDisposed { get; private set; }

        public void Emit(SerilogEvent logEvent) => Events.Enqueue(logEvent);

        public void Dispose() => IsDisposed = true;
    }
}
