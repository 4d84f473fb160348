using System.Globalization;
using System.IO.Compression;
using Microsoft.Extensions.Time.Testing;
using Springwood.Logging.Configuration;
using Springwood.Logging.Tests.Configuration;

namespace Springwood.Logging.Tests.Appenders;

/// <summary>Runs appenders on a fake clock, with their files in the folder "logs".</summary>
public abstract class AppenderFixture : ConfigFixture
{
    protected const string Day = "%d{yyyy-MM-dd, UTC}";

    protected AppenderFixture() => StartClockAt("2024-03-05T10:00Z");

    protected FakeTimeProvider Time { get; private set; }

    protected static DateTimeOffset At(string time) => DateTimeOffset.Parse(time, CultureInfo.InvariantCulture);

    /// <summary>The appender "a" on the root logger.</summary>
    protected static string OnRoot(string type, string settings) =>
        $"""<appender name="a" class="{type}">{settings}</appender><root level="INFO"><appender-ref ref="a"/></root>""";

    /// <summary>A rolling appender with one of logback's policies.</summary>
    protected static string Rolling(
        string policy, string pattern, string inPolicy = "", string more = "", string file = "app.log") => OnRoot(
        "ch.qos.logback.core.rolling.RollingFileAppender",
        (file is null ? "" : $"<file>${{dir}}/logs/{file}</file>") + $$"""
        <encoder><pattern>%m%n</pattern></encoder>{{more}}
        <rollingPolicy class="ch.qos.logback.core.rolling.{{policy}}RollingPolicy">
          <fileNamePattern>${dir}/logs/{{pattern}}</fileNamePattern>{{inPolicy}}
        </rollingPolicy>
        """);

    protected static string SizeTrigger(string size) =>
        $"""<triggeringPolicy class="ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy" maxFileSize="{size}"/>""";

    protected static void Log(LogEngine engine, params string[] messages) =>
        Array.ForEach(messages, m => engine.CreateLogger("a").Info(m));

    protected static string Root(params string[] appenders) =>
        $"""<root level="INFO">{string.Concat(appenders.Select(name => $"<appender-ref ref='{name}'/>"))}</root>""";

    protected static string Queue(string name, string target, string more = "") =>
        $"""<appender name="{name}" class="Async" discardingThreshold="0" {more}><appender-ref ref="{target}"/></appender>""";

    protected static string[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(n => $"{n}")];

    /// <summary>Runs on a thread of its own. The task fails if that has not returned in a minute.</summary>
    protected static Task Aside(Action action) =>
        Task.Factory.StartNew(action, TaskCreationOptions.LongRunning).WaitAsync(TimeSpan.FromMinutes(1));

    protected static AppenderStatistics Counts(LogEngine engine, string name = "a") =>
        engine.Appenders.Single(a => a.Name == name);

    protected static IEnumerable<string> LinesOf(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        using var zip = path.EndsWith(".zip", StringComparison.Ordinal) ? new ZipArchive(file) : null;
        using var reader = new StreamReader(zip?.Entries.Single().Open()
            ?? (path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file));
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    protected void Reload(LogEngine engine, string body)
    {
        Folder.Write("logback.xml", $"<configuration>{body}</configuration>");
        Assert.True(engine.Reload());
    }

    protected void StartClockAt(string time)
    {
        Time = new FakeTimeProvider(At(time));
        Options = new LogEngineOptions { Time = Time, Properties = { ["dir"] = Folder.Root }, Application = GetType().Assembly };
    }

    /// <summary>Starts an engine at a time, logs, and stops it.</summary>
    protected void RunAt(string time, string config, params string[] messages)
    {
        StartClockAt(time);
        using var engine = Load(config);
        Log(engine, messages);
    }

    protected LogEngine Create(Action<LogBuilder> configure)
    {
        var builder = new LogBuilder();
        configure(builder);
        return new LogEngine(new ConfigSources(Options) { Code = builder });
    }

    protected string[] Paths() =>
        [.. Directory.GetFiles(Folder["logs"], "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)];

    protected string[] Names() => [.. Paths().Select(path => Path.GetRelativePath(Folder["logs"], path))];

    /// <summary>Each file as "name: its lines", unpacked.</summary>
    protected string[] Files() => [.. Names().Select(name => $"{name}: {string.Join(' ', LinesOf(Folder["logs/" + name]))}")];

    protected void WriteGzip(string name, string text)
    {
        using var writer = new StreamWriter(new GZipStream(File.Create(Folder.Write(name, "")), CompressionLevel.Fastest));
        writer.Write(text);
    }
}
