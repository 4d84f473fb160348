using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Springwood.Logging;

namespace Springwood.Cli.Tests;

public sealed class CheckTests : IDisposable
{
    private const string Root = "<root level='INFO'><appender-ref ref='out'/></root>";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_sound_file_shows_its_tree_and_makes_no_file()
    {
        var run = Check($"""
            <appender name="out" class="Console"><encoder><pattern>%red(%p) %c %m%n</pattern></encoder></appender>
            <appender name="audit" class="File" file="{_folder["logs/audit"]}" pattern="%c %X%n"><filter class="Threshold" level="WARN"/></appender>
            <logger name="Shelter" level="DEBUG"/>
            <logger name="Shelter.Audit" additivity="false"><appender-ref ref="audit"/><appender-ref ref="out"/></logger>
            {Root}
            """);

        Assert.Equal(0, run.Code);
        Assert.Equal(
            """
            ROOT  INFO
            ├─ → out: console
            │      INFO Shelter.DogService A sample message
            └─ Shelter  DEBUG
               └─ Shelter.Audit  DEBUG (inherited), not additive
                  ├─ → audit: file
                  │      filter: WARN and above
                  │      Shelter.Audit requestId=7f3a9c
                  └─ → out, as above

            logback.xml: OK

            """,
            Regex.Replace(run.Output, "audit: .*logs/audit.*", "audit: file"));
        Assert.False(Directory.Exists(_folder["logs"]));
    }

    [Fact]
    public void Each_message_quotes_its_line_in_the_order_of_the_file() => Assert.Equal(
        new Tool(
            1,
            """
            logback.xml:2:2: warning: the configuration has no property "loger". Did you mean "logger"?
                 2 | <loger name="a"/>
                   | ^
            logback.xml:3:50: error: bad pattern in appender "out": There is no conversion word "%mgs". Did you mean "%msg"?
                 3 | <appender name="out" class="Console"><pattern>%p %mgs</pattern></appender>
                   |                                                  ^

            logback.xml: 1 error, 1 warning

            """,
            ""),
        Check(
            $"\t<loger name=\"a\"/>\r\n<appender name=\"out\" class=\"Console\"><pattern>%p "
            + $"%mgs</pattern></appender>\r\n{Root}"));

    [Theory]
    [InlineData("", 0, "1 warning")]
    [InlineData("--strict", 1, "1 warning")]
    [InlineData("--strict -D a=b=c", 0, "[b=c]")]
    [InlineData("-Da=b=c --strict -D other=1", 0, "[b=c]")]
    [InlineData("--profile dev --strict --profile eu", 0, "[profiled]")]
    [InlineData("--strict -D spring.profiles.active=dev,eu", 0, "[profiled]")]
    public void Options_give_variables_and_profiles(string options, int code, string expected)
    {
        var run = Check(
            "<springProfile name='dev &amp; eu'><property name='a' value='profiled'/></springProfile>"
            + "<appender name='out' class='Console' pattern='[${a}]'/>" + Root,
            options.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal((code, ""), (run.Code, run.Error));
        Assert.Contains(expected, run.Output);
    }

    [Fact]
    public void A_flood_of_messages_is_cut_and_says_so()
    {
        var run = Check(string.Concat(Enumerable.Range(0, 5_000).Select(i => $"<property name='a{i}' value='${{b{i}}}'/>\n")));

        Assert.Contains("no more are shown", run.Output);
        Assert.EndsWith("501 warnings\n", run.Output);
    }

    [Fact]
    public void A_missing_file_fails() => Assert.Equal(1, Tool.Run("check", _folder["none.xml"]).Code);

    [Theory]
    [InlineData("LogstashTcpSocket", "destination='{0}' spool='{1}'", "TCP to 127.0.0.1")]
    [InlineData("Syslog", "syslogHost='{0}' protocol='TLS'", "syslog over TLS")]
    [InlineData("Database", "provider='Npgsql' connectionString='Host={0};Password=hunter2'", "the table log_event")]
    [InlineData("DB", "createTables='true'", "the container's DbDataSource")]
    [InlineData("Kafka", "topic='t' bootstrapServers='{0}' producerConfig='sasl.password=hunter2'", "Kafka topic t")]
    [InlineData("RabbitMQ", "uri='amqp://ann:hunter2@{0}'", "RabbitMQ exchange logs")]
    [InlineData("Otlp", "endpoint='http://{0}' header='x-team=hunter2'", "/v1/logs")]
    public void A_network_appender_is_described_but_not_connected(string type, string settings, string description)
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        using var spool = new TempFolder();
        server.Start();

        var run =
            Check($"<appender name='out' class='{type}' {string.Format(settings, server.LocalEndpoint, spool.Root)}/>{Root}");

        Assert.True(run.Code == 0, run.Output);
        Assert.Contains(description, run.Output);
        Assert.DoesNotContain("hunter2", run.Output);
        Assert.False(server.Pending());
        Assert.Empty(Directory.GetFileSystemEntries(spool.Root));
    }

    [Theory]
    [InlineData("<appender name='x' class='com.acme.Db'><password>hunter2</password></appender>")]
    [InlineData("<appender name='x' class='com.acme.Db'><url>jdbc:pg://h/db?user=a&amp;password=hunter2</url></appender>")]
    [InlineData("<appender name='x' class='com.acme.Db'><url>https://ann:hunter2@h/</url></appender>")]
    [InlineData(
        "<appender name='x' class='com.acme.Db'><header><name>Authorization</name><value>hunter2</value></header></appender>")]
    [InlineData("<appender name='x' class='com.acme.Db' apiKey='hunter2'/>")]
    [InlineData("<appender name='x' class='com.acme.Db'><a>${DB_PASSWORD:-hunter2}</a></appender>")]
    [InlineData("<appender name='x'><sslPassword><![CDATA[hunter2]]></sslPassword></broken>")]
    [InlineData("<property value='hunter2' name='db.secret' scoop='context'/>")]
    [InlineData("<property name='TOKEN' value='hunter2' scope='context'/>")]
    [InlineData("<property name='a' value='${API_TOKEN}' scope='context'/>")]
    [InlineData("<springProperty name='a' source='API_TOKEN' scope='context'/>")]
    [InlineData("<appender name='x' class='Console' immediateFlush='${API_TOKEN}'/>")]
    [InlineData(
        "<appender name='x' class='Console'><encoder class='Logstash'><customFields>{\"token\":\"hunter2\"}</customFields></encoder>"
        + "</appender><root><appender-ref ref='x'/></root>")]
    public void A_credential_is_never_printed(string elements)
    {
        var run = Check(
            $"{elements}\n<appender name='out' class='Console' encoder='Logstash'/>{Root}",
            elements.Contains("API_TOKEN") ? ["-D", "API_TOKEN=hunter2"] : []);

        Assert.Contains("****", run.Output);
        Assert.DoesNotContain("hunter2", run.Output + run.Error);
    }

    [Fact]
    public void A_file_cannot_drive_the_terminal() =>
        Assert.DoesNotMatch("[\u001b\u009b]", Check("<a b='\u001b[2J\u009b'/>").Output);

    [Fact]
    public void Settings_are_checked_with_the_hosts_levels()
    {
        var run = Tool.Run("check", _folder.Write("appsettings.json", """
            { "Logging": { "LogLevel": { "Default": "Warning" } },
              "Springwood": { "Logging": { "Appenders": { "out": { "Type": "Console", "Patern": "%m" } } } } }
            """));

        Assert.Contains("Springwood:Logging:Appenders:out:Patern: warning: appender \"out\" has no property", run.Output);
        Assert.Contains("ROOT  WARN\n└─ → out: console", run.Output);
        Assert.Contains("bad.json:2:1: error: the JSON", Tool.Run("check", _folder.Write("bad.json", "{\n]")).Output);
    }

    [Fact]
    public void The_applications_own_classes_are_known_with_its_assembly()
    {
        _folder.Write(
            "logback.xml", $"<configuration><appender name='out' class='Console' layout='Bark'/>{Root}</configuration>");

        Assert.Contains("--app", Tool.RunProcess(_folder.Root, "check", "logback.xml").Output);
        Assert.Contains(
            "Woof", Tool.RunProcess(_folder.Root, "check", "logback.xml", "--app", GetType().Assembly.Location).Output);
    }

    [Fact]
    public void Settings_beside_a_file_that_override_its_root_are_told_of_and_a_profile_has_its_file()
    {
        _folder.Write("appsettings.json", """{"Logging":{"LogLevel":{"Default":"Warning"}}}""");
        _folder.Write("appsettings.cloud.json", """{"Logging":{"LogLevel":{"Default":"Error"}}}""");

        Assert.Matches("note: The root logger is INFO here.*says WARN.*remove Logging:LogLevel:Default", Check(
            $"<appender name='out' class='Console'/>{Root}").Output);
        Assert.Contains("says ERROR", Tool.Run("check", _folder["appsettings.json"], "--profile", "cloud").Output);
        Assert.Equal(0, Tool.Run("check", _folder["logback.xml"], "--strict").Code);
    }

    private Tool Check(string body, params string[] options)
    {
        var run = Tool.Run(["check", _folder.Write("logback.xml", $"<configuration>\n{body}\n</configuration>"), .. options]);
        return run with { Output = run.Output.Replace(_folder["logback.xml"], "logback.xml") };
    }

    internal sealed class BarkLayout : LogLayout
    {
        public override void Format(LogEvent logEvent, LogBuffer output) => output.Append("Woof");
    }
}
