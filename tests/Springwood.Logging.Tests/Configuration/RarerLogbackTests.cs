using System.Text.Json.Nodes;

namespace Springwood.Logging.Tests.Configuration;

public sealed class RarerLogbackTests : ConfigFixture
{
    private const string Quiet = "<evaluator name='QUIET'><expression>message.contains(\"{0}\")</expression></evaluator>";

    [Theory]
    [InlineData("<appender name='x' class='com.acme.PagerAppender'><to>ops</to></appender>")]
    [InlineData("<appender name='x' class='Console'><encoder class='com.acme.PagerEncoder'/></appender>")]
    [InlineData(
        "<appender name='x' class='Console'><filter class='Evaluator'><evaluator class='com.acme.Pager'/></filter></appender>")]
    [InlineData("<appender name='x' class='Async'><appender-ref ref='y'/></appender><appender name='y' class='com.acme.Pager'/>")]
    public void An_unknown_class_stops_the_start_only_in_an_appender_that_is_used(string appender)
    {
        string[] messages = Check($"<configuration>{appender}{Out()}</configuration>");

        Assert.Equal("hello", Print(appender, "%m"));
        Assert.Contains(messages, message => message.Contains("warning: ") && message.Contains("class \"com.acme.Pager"));
        Assert.Throws<LogConfigurationException>(() => Load(appender + "<root><appender-ref ref='x'/></root>"));
    }

    [Fact]
    public void An_unused_appender_excuses_no_other() => Assert.Throws<LogConfigurationException>(
        () => Load("<appender name='x' class='com.acme.Pager'/>" + Out("%nonsense")));

    [Theory]
    [InlineData("%m %ex{full, QUIET}", "loud System.FormatException: bad", "quiet ")]
    [InlineData("%m %caller{1, QUIET}%nopex", "loud ", "quiet Caller+0")]
    public void A_word_obeys_the_evaluator_that_it_names(string pattern, string loud, string quiet)
    {
        using (var engine = Load(Quiet.Replace("{0}", "quiet") + Out(pattern)))
        {
            engine.CreateLogger("a").Error(new FormatException("bad"), "loud");
            engine.CreateLogger("a").Error(new FormatException("bad"), "quiet");
        }

        Assert.Equal([loud, quiet], Folder.Lines("out").Where(line => line.Length > 0).Select(line => line.Split('\t')[0]));
    }

    [Fact]
    public void A_reload_takes_up_a_changed_evaluator()
    {
        using (var engine = Load(Quiet.Replace("{0}", "other") + Out("%m%ex{full, QUIET}")))
        {
            Folder.Write(
                "logback.xml", $"<configuration>{Quiet.Replace("{0}", "quiet")}{Out("%m%ex{full, QUIET}")}</configuration>");
            engine.Reload();
            engine.CreateLogger("a").Error(new FormatException("bad"), "quiet");
        }

        Assert.Equal(["quiet"], Folder.Lines("out"));
    }

    [Fact]
    public void Epoch_is_the_time_in_milliseconds_or_seconds()
    {
        string[] parts = Print("", "%epoch %epoch{seconds} %d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX}").Split(' ');

        var time = DateTimeOffset.Parse(parts[2]);
        Assert.Equal([$"{time.ToUnixTimeMilliseconds()}", $"{time.ToUnixTimeSeconds()}"], parts[..2]);
    }

    [Theory]
    [InlineData("", "%syslogStart{LOCAL0}%m")]
    [InlineData(
        "<conversionRule conversionWord='s' class='ch.qos.logback.classic.pattern.SyslogStartConverter'/>", "%s{local0}%m")]
    public void SyslogStart_is_the_old_header(string rule, string pattern) =>
        Assert.Matches($@"^<134>[A-Z][a-z][a-z] [ 1-3]\d \d\d:\d\d:\d\d {Environment.MachineName} hello$", Print(rule, pattern));

    [Theory]
    [InlineData("%syslogStart", "takes a facility")]
    [InlineData("%syslogStart{99}", "takes a facility")]
    [InlineData("%epoch{days}", "takes seconds or milliseconds")]
    public void A_bad_option_is_named(string pattern, string advice) =>
        Assert.Contains(advice, Assert.Throws<LogConfigurationException>(() => Load(Out(pattern))).Message);

    [Theory]
    [InlineData("dir", "set")]
    [InlineData("nowhere", "null")]
    public void A_condition_can_ask_whether_a_property_is_null(string key, string expected) => Assert.Equal(expected, Print(
        $"""
        <condition class="ch.qos.logback.core.boolex.IsPropertyNullCondition"><key>{key}</key></condition>
        <if><then><property name="it" value="null"/></then><else><property name="it" value="set"/></else></if>
        """,
        "${it}"));

    [Fact]
    public void The_jansi_appender_is_a_console_appender() => Assert.Empty(Check("""
        <configuration>
          <appender name="c" class="ch.qos.logback.core.JansiConsoleAppender"><target>System.err</target></appender>
          <root><appender-ref ref="c"/></root>
        </configuration>
        """));

    [Theory]
    [InlineData("(#)+", "#a##\"b#", """["","a","\u0022b"]""")]
    [InlineData("UNIX", "a\nb", """["a","b"]""")]
    [InlineData("#", "", """[""]""")]
    [InlineData("#", "#", "[]")]
    public void A_message_is_split_as_java_splits_it(string regex, string message, string expected) => Assert.Equal(
        expected, Json("Logstash", $"<messageSplitRegex>{regex}</messageSplitRegex>", message)["message"].ToJsonString());

    [Theory]
    [InlineData("Logstash", "<messageSplitRegex>,</messageSplitRegex><writeStackTraceAsArray>true</writeStackTraceAsArray>")]
    [InlineData(
        "LoggingEventCompositeJson", "<providers><message messageSplitRegex=','/><stackTrace writeAsArray='true'/></providers>")]
    public void A_message_and_a_stack_trace_can_be_arrays(string encoder, string settings)
    {
        var json = Json(encoder, settings, "a,b");

        Assert.Equal(["a", "b"], json["message"].AsArray().GetValues<string>());
        Assert.Equal(["System.FormatException: bad"], json["stack_trace"].AsArray().GetValues<string>());
    }

    private JsonNode Json(string encoder, string settings, string message)
    {
        using (var engine = Load($$"""
            <appender name="j" class="File" file="${dir}/out"><encoder class="{{encoder}}">{{settings}}</encoder></appender>
            <root><appender-ref ref="j"/></root>
            """))
        {
            engine.CreateLogger("a").Error(new FormatException("bad"), message);
        }

        return JsonNode.Parse(Folder.Lines("out")[0]);
    }
}
