using Springwood.Logging.Configuration;
using Springwood.Logging.Engine;

namespace Springwood.Logging.Tests.Configuration;

/// <summary>Loads XML from a temporary folder, which it knows as ${dir}.</summary>
public abstract class ConfigFixture : IDisposable
{
    protected ConfigFixture() =>
        Options = new LogEngineOptions { Properties = { ["dir"] = Folder.Root }, Application = GetType().Assembly };

    internal TempFolder Folder { get; } = new();

    protected LogEngineOptions Options { get; set; }

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>An appender that writes to the file of its name.</summary>
    protected static string FileAppender(string name, string pattern = "%m", string more = "") => $$"""
        <appender name="{{name}}" class="ch.qos.logback.core.FileAppender">
          <file>${dir}/{{name}}</file><encoder><pattern>{{pattern}}%n</pattern></encoder>{{more}}
        </appender>
        """;

    /// <summary>The appender "out" on the root logger.</summary>
    protected static string Out(string pattern = "%m", string more = "", string level = "DEBUG") =>
        FileAppender("out", pattern, more) + $"""<root level="{level}"><appender-ref ref="out"/></root>""";

    protected LogEngine Load(string body) => LoadFile(Folder.Write("logback.xml", $"<configuration>{body}</configuration>"));

    /// <summary>The engine is not made a destination, so other tests' static loggers stay out of its files.</summary>
    protected LogEngine LoadFile(string path) => new(new ConfigSources(Options) { Path = path });

    /// <summary>What a pattern prints after the given elements.</summary>
    protected string Print(string elements, string pattern)
    {
        using (var engine = Load(elements + Out(pattern)))
        {
            engine.CreateLogger("a").Info("hello");
        }

        return Folder.Lines("out")[^1];
    }

    /// <summary>All messages about a whole file, with the folder left out.</summary>
    protected string[] Check(string xml)
    {
        var report = new ConfigReport();
        var config = ConfigLoader.Resolve(new ConfigSources(Options) { Path = Folder.Write("logback.xml", xml) }, report);
        PipelineBuilder.Build(config, new Binding(report, LogPlugins.Registry) { IsCheck = true });
        return [.. report.Messages.Select(message => message.ToString().Replace(Folder.Root + "/", ""))];
    }

    /// <summary>The one message about some elements that stand before a sound appender.</summary>
    protected string OnlyMessage(string elements) =>
        Assert.Single(Check($"<configuration>\n{elements}\n{Out()}</configuration>"));
}
