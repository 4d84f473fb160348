namespace Acceptance;

/// <summary>The configuration file of one check, in its working directory.</summary>
internal static class Logback
{
    private const string Name = "check.xml";

    public static void Write(string type, string settings, string level = "INFO") => File.WriteAllText(Name, $"""
        <configuration>
          <appender name="A" class="{type}">{settings}</appender>
          <root level="{level}"><appender-ref ref="A"/></root>
        </configuration>
        """);

    public static LogEngine Load() => LogEngine.Load(Path.GetFullPath(Name));
}
