namespace Springwood.Simulation;

/// <summary>The random configurations of one round. Each has the same destinations, reached in another way.</summary>
internal sealed class Configurations(Random random, string folder)
{
    public const int Files = 2;
    public const long QueueBytes = 2 << 20;
    public const long RecorderBytes = 4 << 20;

    private const string Pattern = "%.-40m";

    private readonly Dictionary<string, string> _parts = [];

    // These keep their queues, since an appender that is gone has no counts to read.
    public (Trouble Trouble, bool IsQueued)[] Troubled { get; } =
        [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => ((Trouble)random.Next(5), random.Next(2) == 0))];

    public int Queues => _parts.Values.Count(part => part.Contains("\"Async\""));

    public int Appenders => _parts.Count + Queues;

    /// <summary>The next one, in which about half of the parts have changed.</summary>
    public string Next()
    {
        for (int i = 0; i < Files; i++)
        {
            Change($"file{i}", name => Route(name, File(name), isQueued: random.Next(2) == 0, mayDrop: false));
        }

        Change("steady", name => Route(name, $"""<appender name="{name}" class="Steady" version="{random.Next(2)}"/>""",
            isQueued: random.Next(2) == 0, mayDrop: false));
        foreach (var (i, (trouble, isQueued)) in Troubled.Index())
        {
            string settings = $"trouble=\"{trouble}\" version=\"{random.Next(2)}\"";
            Change($"troubled{i}", name => Route(name, $"""<appender name="{name}" class="Troubled" {settings}/>""",
                isQueued, mayDrop: random.Next(2) == 0));
        }

        return $"""
            <configuration>
            <recorder level="DEBUG" maxMemory="{RecorderBytes}"/>
            <logger name="other" level="{(random.Next(2) == 0 ? "WARN" : "DEBUG")}"/>
            {string.Join('\n', _parts.Values.OrderBy(_ => random.Next()))}
            </configuration>
            """;
    }

    private void Change(string name, Func<string, string> make)
    {
        if (!_parts.ContainsKey(name) || random.Next(2) == 0)
        {
            _parts[name] = make(name);
        }
    }

    private string File(string name)
    {
        string settings = $"""
            pattern="{Pattern} {random.Next(2)}%n" immediateFlush="{random.Next(2) == 0}" file="{folder}/{name}/~.log"
            """;
        return random.Next(3) switch
        {
            0 => $"""<appender name="{name}" class="File" {settings}/>""",
            1 => $"""
                <appender name="{name}" class="RollingFile" {settings} maxFileSize="200KB"
                  fileNamePattern="{folder}/{name}/%d.%6i.log"/>
                """,
            _ => $$"""
                <appender name="{{name}}" class="Sifting" key="none" defaultValue="~">
                  <sift><appender class="File" {{settings.Replace("~", "${none}")}}/></sift></appender>
                """,
        };
    }

    private string Route(string name, string appender, bool isQueued, bool mayDrop)
    {
        string queue = $"""
            <appender name="{name}-queue" class="Async" queueSize="{1 << (4 * random.Next(4))}" maxQueueBytes="{QueueBytes}"
              discardingThreshold="0" neverBlock="{mayDrop}"><appender-ref ref="{name}"/></appender>
            """;
        string entry = isQueued ? name + "-queue" : name;
        return appender + (isQueued ? queue : "") + $"""<root level="INFO"><appender-ref ref="{entry}"/></root>""";
    }
}
