using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Hosting;

namespace Springwood.AspNetCore.Tests.Secrets;

/// <summary>Each way to log, with each way to mark and each shape, at each moment of a host's life, in each output.</summary>
[Collection(nameof(SecretMatrixTests))]
[CollectionDefinition(nameof(SecretMatrixTests), DisableParallelization = true)]
public sealed partial class SecretMatrixTests : IDisposable
{
    private const string Secret = "zq7xk";
    private const string Early = "early";

    // Fewer than are held before a host is built, and than the page answers with, though a cell may log twice.
    private const int CellsAtOnce = 200;

    private static readonly ILogger Static = Loggers.Get("Matrix");

    private readonly TextWriter _realError = Console.Error;
    private readonly StringWriter _error = new();

    public SecretMatrixTests() => Console.SetError(_error);

    public static TheoryData<string> Moments => ["before the build", "running", "after a reload", "recorded", "after disposal"];

    public void Dispose()
    {
        Console.SetError(_realError);
        _error.Dispose();
    }

    [Theory, MemberData(nameof(Moments))]
    public async Task The_secret_is_in_no_byte_and_every_line_arrives(string moment)
    {
        Cell[] cells = [.. Cells()];
        List<string> faults = [];
        foreach (var batch in cells.Chunk(CellsAtOnce))
        {
            foreach (var (output, text) in await RunAsync(moment, batch))
            {
                var arrived = CellName().Matches(text).Select(match => match.Value).ToHashSet();
                var leaked = Leak().Matches(text).Select(match => match.Groups[1].Value).ToHashSet();

                // An aspect's logger is static, so its lines wait for the next host.
                bool hasAspects = moment != "after disposal" || output == "next host";
                var expected = batch.Where(cell => hasAspects || !cell.Description.Contains("[Logged]"));
                faults.AddRange(expected.Where(cell => !arrived.Contains(cell.Name)).Select(cell => $"{output} lacks {cell}"));
                faults.AddRange(leaked.Select(number => $"{output} shows {cells[int.Parse(number, null)]}"));
            }
        }

        Assert.True(faults.Count == 0, $"{faults.Count} faults in {cells.Length} cells:\n{string.Join('\n', faults.Take(300))}");
    }

    [Fact]
    public async Task Without_the_rule_the_outputs_do_show_what_it_would_name()
    {
        Cell[] cells = [.. Cells().Where(cell => cell.Description.EndsWith("of ruled object", StringComparison.Ordinal))];

        var outputs = await RunAsync("with no rule", cells);

        Assert.All(outputs, output => Assert.Equal(cells.Length, Leak().Matches(output.Value).DistinctBy(m => m.Value).Count()));
    }

    private static List<Cell> Cells()
    {
        List<Cell> cells = [];
        Func<string, string, IEnumerable<(string Shape, object Value)>>[] families =
        [
            (name, secret) => Called(
                "ruled",
                name.StartsWith(Early, StringComparison.Ordinal)
                    ? Shapes.Around(new EarlyRecord("ann", secret))
                    : Shapes.Around(new RuledRecord("ann", secret))),
            (name, secret) => Called("named", Shapes.Named(name, secret)),
            (_, secret) => Called("marked", Shapes.Around(new MarkedRecord("ann", secret))),
            (_, secret) => Called("marked struct", Shapes.Around(new MarkedStruct(secret))),
            (_, secret) => Called("marked class", Shapes.Around(new MarkedClass(secret))),
            (_, secret) => Called("classified", Shapes.Around(new ClassifiedRecord(secret))),
        ];
        foreach (var family in families)
        {
            foreach (var (way, log) in Ways.OfValues)
            {
                foreach (var (index, (shape, _)) in family("a", "b").Index())
                {
                    Add(
                        $"{way} of {shape}",
                        (logger, cell, name, secret) => log(logger, cell, family(name, secret).ElementAt(index).Value));
                }
            }
        }

        foreach (var (way, log) in Ways.OfMembers)
        {
            Add(way, (logger, cell, _, secret) => log(logger, cell, new MarkedRecord(secret, secret)));
        }

        return cells;

        void Add(string description, Action<ILogger, string, string, string> log) =>
            cells.Add(new(cells.Count, description, log));

        static IEnumerable<(string, object)> Called(string mark, IEnumerable<(string Shape, object Value)> shapes) =>
            shapes.Select(each => ($"{mark} {each.Shape}", each.Value));
    }

    private async Task<Dictionary<string, string>> RunAsync(string moment, Cell[] cells)
    {
        using var folder = new TempFolder();
        using var other = new OtherProvider();
        string level = moment == "recorded" ? "WARN" : "INFO";

        // A rule that an earlier host has had covers held events at once, so early ones need a name that is new each time.
        string name = moment == "before the build" ? $"{Early}{cells[0].Number}" : "doorword";
        string rules = $"doorword, {name}, {(moment == "before the build" ? nameof(EarlyRecord.Gateword) : "")}";
        WriteConfig(folder, level, moment is "after a reload" or "with no rule" ? "other" : rules);
        LogAt("before the build", Static);

        await using var app = Build(folder, other);
        await app.StartAsync();
        var injected = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger("Matrix");
        LogAt("with no rule", injected);
        LogAt("running", injected);
        if (moment == "after a reload")
        {
            WriteConfig(folder, level, rules);
            Assert.True(app.Services.GetRequiredService<LogEngine>().Reload());
            LogAt(moment, Static);
        }

        using (Mdc.Begin())
        {
            LogAt("recorded", injected);
            injected.Error("The unit has failed");
        }

        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string page = await client.GetStringAsync(app.Urls.Single() + "/springwood/events");
        await app.StopAsync();
        await app.DisposeAsync();
        _error.GetStringBuilder().Clear();
        LogAt("after disposal", injected);
        if (moment == "after disposal")
        {
            LogAt(moment, Static);
            LogEngine.Create(log => log.File(folder["next.log"]).Pattern("%m %kvp %X%n")).Dispose();
            return new()
            {
                ["standard error"] = _error.ToString(),
                ["provider"] = other.ToString(),
                ["next host"] = folder.Read("next.log"),
            };
        }

        var outputs = new Dictionary<string, string>
        {
            ["text"] = folder.Read("out.log"),
            ["JSON"] = folder.Read("out.json"),
            ["provider"] = other.ToString(),
        };

        // The page keeps events from the moment that it is mapped.
        if (moment != "before the build")
        {
            outputs["page"] = page;
        }

        return outputs;

        void LogAt(string now, ILogger logger)
        {
            foreach (var cell in now == moment ? cells : [])
            {
                cell.Log(logger, cell.Name, name, $"{Secret}{cell.Number}v");
            }
        }
    }

    private static WebApplication Build(TempFolder folder, OtherProvider other)
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            EnvironmentName = "Development",
            ContentRootPath = folder.Root,
            Args = ["--hostBuilder:reloadConfigOnChange=false"],
        });
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders().AddProvider(other);
        var app = builder.AddSpringwood().Build();
        app.MapSpringwood();
        return app;
    }

    private static void WriteConfig(TempFolder folder, string level, string rules) => folder.Write("logback.xml", $"""
        <configuration>
          <appender name="TEXT" class="ch.qos.logback.core.FileAppender">
            <file>{folder["out.log"]}</file><encoder><pattern>%m %kvp %X%n</pattern></encoder>
          </appender>
          <appender name="JSON" class="ch.qos.logback.core.FileAppender">
            <file>{folder["out.json"]}</file><encoder class="net.logstash.logback.encoder.LogstashEncoder"/>
          </appender>
          <root level="{level}"><appender-ref ref="TEXT"/><appender-ref ref="JSON"/></root>
          <recorder><level>INFO</level><capacity>1000</capacity></recorder>
          <redact>{rules}</redact>
        </configuration>
        """);

    [GeneratedRegex(@"cell\d+\b")]
    private static partial Regex CellName();

    [GeneratedRegex(Secret + @"(\d+)", RegexOptions.IgnoreCase)]
    private static partial Regex Leak();

    private sealed record Cell(int Number, string Description, Action<ILogger, string, string, string> Log)
    {
        public string Name => $"cell{Number}";

        public override string ToString() => Description;
    }
}
