using System.Text;

namespace Springwood.Logging.Tests.Configuration;

public sealed class MessageTests : ConfigFixture
{
    [Fact]
    public void All_mistakes_come_in_one_pass_with_place_and_nearest_name()
    {
        string[] messages = Check("""
            <configuration>
              <appender name="A" class="ch.qos.logback.core.FileAppender">
                <file>a.log</file>
                <apend>true</apend>
                <immediateFlush>yes</immediateFlush>
                <encoder><pattern>%d %mgs</pattern></encoder>
              </appender>
              <appender name="B" class="ch.qos.logback.core.ConsoleApender"><stray/></appender>
              <logger name="x" level="DEBGU"><appender-ref ref="a"/></logger>
              <root><appender-ref ref="A"/><appender-ref ref="B"/></root>
              <propery name="a" value="b"/>
            </configuration>
            """);

        Assert.Collection(
            messages.Order(StringComparer.Ordinal),
            m => Assert.Equal(
                "logback.xml:11:3: warning: the configuration has no property \"propery\". Did you mean \"property\"?", m),
            m => Assert.Equal("logback.xml:4:5: warning: appender \"A\" has no property \"apend\". Did you mean \"append\"?", m),
            m => Assert.Equal(
                "logback.xml:5:5: error: \"immediateFlush\" of appender \"A\" is \"yes\", but must be true or false.", m),
            m => Assert.Matches("^logback.xml:6:2[67]: error: bad pattern in encoder of appender \"A\": .*msg", m),
            m => Assert.Matches("^logback.xml:8:3: error: .* Did you mean \"ch.qos.logback.core.ConsoleAppender\"", m),
            m => Assert.Equal(
                "logback.xml:9:20: warning: \"DEBGU\" is no level, so logger \"x\" takes DEBUG. Did you mean \"DEBUG\"?", m),
            m => Assert.Equal("logback.xml:9:34: warning: there is no appender \"a\". Did you mean \"A\"?", m));
    }

    [Theory]
    [InlineData("<jmxConfigurator/>", "note: \"jmxConfigurator\" has no effect")]
    [InlineData(
        """<contextListener class="ch.qos.logback.classic.jul.LevelChangePropagator"><resetJUL>true</resetJUL></contextListener>""", "note: ")]
    [InlineData(
        """<statusListener class="com.example.Mine"/>""", "error: <statusListener> names the unknown class \"com.example.Mine\"")]
    [InlineData(
        """<conversionRule conversionWord="m" converterClass="com.example.Masker"/>""", "unknown class \"com.example.Masker\"")]
    [InlineData("""<appender name="idle" class="ConsoleAppender"/>""", "note: no logger writes to appender \"idle\"")]
    [InlineData("""<appender name="b" class="File" file="${dir}/out"/><logger name="b"><appender-ref ref="b"/></logger>""",
        "both write to \"out\"")]
    [InlineData(
        """<appender name="b" class="Async"><appender-ref ref="out"/><appender-ref ref="b"/></appender><root><appender-ref ref="b"/></root>""", "cycle: b → b")]
    public void What_cannot_work_gets_one_message(string elements, string expected) =>
        Assert.Contains(expected, OnlyMessage(elements));

    [Theory]
    [InlineData("<configuration>\n<root></configuration>", "logback.xml:2:9: error: the XML cannot be read")]
    [InlineData("", "logback.xml:1:1: error: the XML cannot be read")]
    [InlineData("<nlog/>", "logback.xml:1:1: error: the file begins with <nlog>")]
    [InlineData("<!DOCTYPE c [<!ENTITY e SYSTEM 'secret'>]><configuration>&e;</configuration>", "Entities of a DTD are not read")]
    public void Broken_XML_is_an_error(string xml, string expected) => Assert.Contains(expected, Assert.Single(Check(xml)));

    [Fact]
    public void Nesting_has_a_limit() => Assert.Contains(
        "past the limits of 64 levels",
        Assert.Single(Check("<configuration>" + string.Concat(Enumerable.Repeat("<a>", 100_000)))));

    [Fact]
    public void An_error_stops_the_start_before_any_file_is_made()
    {
        var failure = Assert.Throws<LogConfigurationException>(
            () => Load(Out() + """<appender name="x" class="com.example.Foreign"/><root><appender-ref ref="x"/></root>"""));

        Assert.Contains("com.example.Foreign", failure.Message);
        Assert.False(File.Exists(Folder["out"]));
        Assert.Contains("does not exist", Assert.Throws<LogConfigurationException>(() => LoadFile(Folder["none.xml"])).Message);
    }

    [Theory]
    [InlineData("Kafka", "topic='logs' bootstrapServers='127.0.0.1:1'", "Springwood.Kafka")]
    [InlineData("Amqp", "host='127.0.0.1' port='1'", "Springwood.RabbitMQ")]
    [InlineData("Otlp", "endpoint='http://127.0.0.1:1'", "Springwood.OpenTelemetry")]
    public void An_appender_whose_package_is_missing_passes_the_check_and_names_it_at_the_start(
        string type, string settings, string package)
    {
        string body = $"<appender name='n' class='{type}' {settings}/><root><appender-ref ref='n'/></root>";

        Assert.Contains($"note: appender \"n\" needs the package {package}", OnlyMessage(body));
        Assert.Contains($"dotnet add package {package}", Assert.Throws<LogConfigurationException>(() => Load(body)).Message);
    }

    [Theory]
    [InlineData("utf-8", "\uFEFF")]
    [InlineData("utf-8", "\r\n  ")]
    [InlineData("utf-16", "\uFEFF")]
    [InlineData("utf-16be", "")]
    [InlineData("iso-8859-1", "")]
    public void A_file_reads_the_same_however_it_was_saved(string charset, string lead)
    {
        string xml = $$"""
            {{lead}}<?xml version="1.0" encoding="{{charset}}"?>
            <!DOCTYPE configuration>
            <Configuration xmlns="http://ch.qos.logback/xml/ns/logback">
              <APPENDER Name=" out " Class=" ch.qos.logback.core.FileAppender ">
                <File>
                  ${dir}/out
                </File>
                <Encoder><PATTERN><![CDATA[<é> %m%n]]></PATTERN></Encoder>
              </APPENDER>
              <Root><level value="information"/><Appender-Ref Ref="out"/></Root>
            </Configuration>
            """;
        File.WriteAllBytes(Folder["logback.xml"], Encoding.GetEncoding(charset).GetBytes(xml.ReplaceLineEndings("\r\n")));

        using (var engine = LoadFile(Folder["logback.xml"]))
        {
            engine.CreateLogger("a").Info("hello");
            engine.CreateLogger("a").Debug("hidden");
            Assert.Empty(engine.Status.Recent);
        }

        Assert.Equal(["<é> hello"], Folder.Lines("out"));
    }
}
