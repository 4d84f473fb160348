namespace Springwood.Cli.Tests;

public sealed class ReleasedLogTests
{
    public static MatrixTheoryData<string, string> Logs =>
        new(Release.Versions.Select(row => row.Data), ["logstash.jsonl", "logback.jsonl", "ecs.jsonl"]);

    public static MatrixTheoryData<string, string> Configurations =>
        new(Release.Versions.Select(row => row.Data), ["logback.xml", "appsettings.json"]);

    [Theory]
    [MemberData(nameof(Logs))]
    public void The_events_of_a_released_log_are_found_whole_by_their_context(string version, string file)
    {
        string path = Release.PathOf(version, $"logs/{file}");

        Assert.Equal(File.ReadAllLines(path), Tool.Run("find", "--json", path).Lines);
        Assert.Equal(File.ReadAllLines(path)[1..], Tool.Run("find", "dogId=123", "--json", path).Lines);
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public void Each_event_of_a_released_log_is_rendered(string version)
    {
        byte[] log = File.ReadAllBytes(Release.PathOf(version, "logs/logstash.jsonl"));

        var run = Tool.Run(log, ["render", "--pattern", "%d{HH:mm:ss.SSS} %level %logger %X{dogId} %msg%n"]);

        Assert.Equal(
            [
                "07:08:09.012 DEBUG Shelter.Dogs  Opened",
                "07:08:09.012 INFO Shelter.Dogs 123 Fed Hugo 2.5 g",
                "07:08:09.012 WARN Shelter.Dogs 123 Walked Bella é 🐕 for 30 minutes",
                "07:08:09.012 ERROR Shelter.Dogs 123 Could not feed Rex",
            ],
            run.Lines);
    }

    [Theory]
    [MemberData(nameof(Configurations))]
    public void A_released_configuration_passes_a_strict_check_with_no_application(string version, string file)
    {
        using var folder = new TempFolder();
        File.Copy(Release.PathOf(version, $"config/{file}"), folder[file]);

        var run = Tool.Run("check", folder[file], "--strict", "-D", $"OUT={folder.Root}", "-D", "PORT=5044");

        Assert.True(run.Code == 0, run.Output + run.Error);
        Assert.All(["kafka", "amqp", "otlp"], appender => Assert.Contains($"→ {appender}:", run.Output));
    }
}
