using System.Text.Json.Nodes;

namespace Acceptance;

/// <summary>Redirected output is UTF-8 and has no colour, and an IANA time zone is found.</summary>
internal static class ConsoleCheck
{
    private const string Text = "Zoë 日本語";

    public static async Task RunAsync()
    {
        using var child = new Child("--print");
        string json = await child.ReadLineAsync();
        await child.SucceedAsync();

        Expect.Equal(Text, (string)JsonNode.Parse(json)["message"], "standard output");
        Expect.Equal($"+08:00 INFO {Text}{Environment.NewLine}", await child.Error, "standard error");
    }

    public static void Print()
    {
        File.WriteAllText("console.xml", """
            <configuration>
              <appender name="OUT" class="Console"><encoder class="net.logstash.logback.encoder.LogstashEncoder"/></appender>
              <appender name="ERR" class="Console" target="System.err" pattern="%d{XXX, Asia/Shanghai} %clr(%level) %msg%n"/>
              <root level="INFO"><appender-ref ref="OUT"/><appender-ref ref="ERR"/></root>
            </configuration>
            """);
        using var engine = LogEngine.Load("console.xml");
        engine.CreateLogger("Console").Info(Text);
    }
}
