using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Springwood.Logging;

namespace Springwood.Cli.Tests;

/// <summary>
/// Each file in Forms has the same three events. The loggers wrote them; container prefixes and wrappers were added afterwards.
/// </summary>
public sealed class FormTests : IDisposable
{
    private const string Stamp = "2026-12-25T11:52:01.123456789Z";

    private static readonly string Folder = Repository.PathOf("tests/Springwood.Cli.Tests/Forms");

    private static readonly Dictionary<string, Func<string, string>> Wrappers = new()
    {
        ["none"] = line => line,
        ["docker"] = line => Docker(line + "\n"),
        ["docker, split"] = line => string.Join('\n', (line + "\n").Chunk(40).Select(part => Docker(new string(part)))),
        ["cri"] = line => $"{Stamp} stdout F {line}",
        ["cri, split"] = line =>
            string.Concat(line.Chunk(40).Select(part => $"{Stamp} stdout P {new string(part)}\n")) + $"{Stamp} stdout F",
        ["kubectl"] = line => $"[pod/depot-6f7c9d5b8-x2k4p/app] {Stamp} {line}",
        ["timestamps"] = line => $"{Stamp} {line}",
        ["compose"] = line => $"\e[36mdepot-1  | \e[0m{line}",
        ["compose, timestamps"] = line => $"depot-1  | {Stamp} {line}",
        ["journal"] = line => $"Dec 25 11:52:01 van depot[8399]: {line}",
        ["journal, iso"] = line => $"2026-12-25T11:52:01+0000 van depot[8399]: {line}",
        ["journal, json"] = line => Journal(JsonSerializer.Serialize(line)),
        ["journal, bytes"] = line => Journal($"[{string.Join(',', Encoding.UTF8.GetBytes($"\e[2m{line}\e[0m"))}]"),
    };

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Files => [.. Directory.GetFiles(Folder).Select(Path.GetFileName)];

    public static MatrixTheoryData<string, string> Wrapped => new(["default.log", "clef.log", "ms-json.log"], Wrappers.Keys);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Files))]
    public void A_request_is_found_in_a_file_or_a_pipe(string file)
    {
        string path = Path.Combine(Folder, file);

        AssertHasRequest(Tool.Run("find", "requestId=r2", path));
        AssertHasRequest(Tool.Run(File.ReadAllBytes(path), ["find", "--id", "r2", "-"]));
        Assert.Single(Tool.Run(File.ReadAllBytes(path), ["find", "--text", "sent 7 to", "-"]).Lines);
    }

    [Theory]
    [MemberData(nameof(Wrapped))]
    public async Task A_wrapper_changes_nothing_but_who_wrote_it(string file, string wrapper)
    {
        string path = _folder.Write(
            "a", string.Concat(File.ReadLines(Path.Combine(Folder, file)).Select(line => Wrappers[wrapper](line) + "\n")));

        AssertHasRequest(Tool.Run(File.ReadAllBytes(path), ["find", "requestId=r2", "-"]));
        Assert.Equal(
            (await Histories.ReadAsync(Path.Combine(Folder, file))).Select(Describe),
            (await Histories.ReadAsync(path)).Select(Describe));
    }

    [Theory]
    [InlineData("default.log", "none", "Samples", "8399")]
    [InlineData("default.log", "kubectl", "Samples", "depot-6f7c9d5b8-x2k4p")]
    [InlineData("clef.log", "kubectl", "depot", "depot-6f7c9d5b8-x2k4p")]
    [InlineData("clef.log", "compose", "depot", "depot-1")]
    [InlineData("clef.log", "journal", "depot", "van:8399")]
    [InlineData("clef.log", "journal, json", "depot", "van:8399")]
    public async Task Service_and_instance_come_from_the_event_or_its_wrapper(
        string file, string wrapper, string service, string instance)
    {
        string path = _folder.Write("a", Wrappers[wrapper](File.ReadLines(Path.Combine(Folder, file)).First()) + "\n");

        Assert.Single(await Histories.ReadAsync(path, $"service={service} instance={instance}"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("<encoder class='Logstash'/>")]
    [InlineData("<encoder class='Logstash'><writeStackTraceAsArray>true</writeStackTraceAsArray></encoder>")]
    [InlineData("<encoder class='Ecs'/>")]
    [InlineData("<encoder class='StructuredLog'><format>ecs</format></encoder>")]
    [InlineData("<encoder class='StructuredLog'><format>gelf</format></encoder>")]
    [InlineData("<encoder class='Json'/>")]
    [InlineData("<layout class='ch.qos.logback.contrib.json.classic.JsonLayout'/>")]
    [InlineData("<encoder class='Clef'><includeMessage>false</includeMessage></encoder>")]
    [InlineData("<encoder class='Gelf'/>")]
    [InlineData("<encoder class='GoogleCloud'><projectId>p</projectId></encoder>")]
    public async Task What_our_encoders_write_is_read_back(string encoder)
    {
        var before = DateTimeOffset.UtcNow.AddSeconds(-1);
        using var activity = new Activity("work").Start();
        using (var engine = LogEngine.Load(_folder.Write("logback.xml", $"""
            <configuration>
              <appender name='a' class='File'><file>{_folder["app"]}</file>{encoder}</appender>
              <root level='INFO'><appender-ref ref='a'/></root>
            </configuration>
            """)))
        using (Mdc.Push(("requestId", "r2"), ("note", "a, b {c}")))
        {
            engine.CreateLogger("Depot.Parcels").LogError(Thrown(), "Lost {parcelId} in {town}", 8, "Oakby");
        }

        var entry = Assert.Single(await Histories.ReadAsync(_folder["app"], "requestId=r2 level>=ERROR"));

        Assert.Equal(("Depot.Parcels", "Lost 8 in Oakby", "a, b {c}"), (entry.Logger, entry.Message, entry.Find("note")));
        Assert.InRange(entry.Time.Value, before, DateTimeOffset.UtcNow.AddSeconds(1));
        Assert.Matches(
            @"(?s)^System.InvalidOperationException: No van.*FormTests.Thrown.*System.IO.IOException: Flat", entry.Exception);
        Assert.Contains(entry.Find("traceId"), new[] { activity.TraceId.ToString(), encoder == "" ? null : "" });
    }

    [Fact]
    public async Task Pods_whose_lines_are_mixed_keep_their_own_exceptions()
    {
        string[] lines = File.ReadAllLines(Path.Combine(Folder, "default.log"))[2..];
        string path = _folder.Write("a", string.Concat(lines.Select(line =>
            $"[pod/depot-0/app] {line}\n[pod/depot-1/app] {line.Replace("van", "driver").Replace("32", "99")}\n")));

        Assert.Equal(
            [("depot-0", true, false), ("depot-1", false, true)],
            (await Histories.ReadAsync(path))
                .Select(entry => (entry.Instance, entry.Exception.Contains("van"), entry.Exception.Contains("line 99"))).Order());
    }

    [Theory]
    [InlineData("Fed {dog=Hugo, bowl={\"a\":1, \"b\":{}}, note=x, y}", "Fed", "dog=Hugo|bowl={\"a\":1, \"b\":{}}|note=x, y")]
    [InlineData("Set {a=1} to {2}", "Set {a=1} to {2}", "")]
    [InlineData("Dog { Name = Hugo } {id=1}", "Dog { Name = Hugo }", "id=1")]
    [InlineData("Two\nlines {id=1}\nStray output", "Two\nlines\nStray output", "id=1")]
    [InlineData("Odd {id=1, text=a { b}", "Odd", "id=1|text=a { b")]
    [InlineData("Odd {id=1, text=a } b}", "Odd", "id=1|text=a } b")]
    [InlineData(" {id=1}", "", "id=1")]
    [InlineData("", "", "")]
    public async Task The_consoles_context_is_told_from_its_message(string text, string message, string fields)
    {
        string path = _folder.Write(
            "a", $"\e[2m2026-12-25T12:52:55.840+01:00\e[0;39m \e[32m INFO\e[0;39m 1 --- [.NET TP Worker] a.B    : {text}\n");

        var entry = Assert.Single(await Histories.ReadAsync(path));

        Assert.Equal(
            (message, fields), (entry.Message, string.Join('|', entry.Fields.Select(field => $"{field.Key}={field.Value}"))));
        Assert.Equal((".NET TP Worker", "a.B", null, 11), (entry.Thread, entry.Logger, entry.Service, entry.Time.Value.Hour));
    }

    [Theory]
    [InlineData("""{"@t":"2026-01-01T00:00:00Z","@tr":"t","RequestId":"r"}""")]
    [InlineData("""{"trace":{"id":"t"},"RequestId":"0HN1:00000001","requestId":"r"}""")]
    [InlineData("""{"Scopes":[{"Message":"…","TraceId":"t"},{"Message":"…","RequestId":"r"}]}""")]
    [InlineData("""{"short_message":"","_traceId":"t","_requestId":"r"}""")]
    [InlineData("""{"logging.googleapis.com/trace":"projects/p/traces/t","context":{"requestId":"r"}}""")]
    public async Task Ids_get_our_keys(string line)
    {
        var entry = Assert.Single(await Histories.ReadAsync(_folder.Write("a", line)));

        Assert.Equal(("t", "r"), (entry.Find("traceId"), entry.Find("requestId")));
    }

    [Theory]
    [InlineData("""{"@t":"2026-01-01T00:00:00Z","@mt":"Got {message} {{{n:D2}}} {gone}","message":"it","n":7,"level":"ERROR"}""")]
    [InlineData("""{"LogLevel":"Information","Category":"a","Message":"Got it {7} {gone}","message":"it","level":"ERROR"}""")]
    public async Task An_argument_does_not_pass_for_the_message_or_the_level(string line)
    {
        var entry = Assert.Single(await Histories.ReadAsync(_folder.Write("a", line)));

        Assert.Equal(("Got it {7} {gone}", LogLevel.Information, "it"), (entry.Message, entry.Level, entry.Find("message")));
    }

    [Fact]
    public void As_JSON_a_wrapped_event_is_its_own_line_and_a_console_event_is_one_of_logstash()
    {
        Assert.Equal(
            File.ReadLines(Path.Combine(Folder, "compose.log")).Select(line => line["depot-1  | ".Length..]),
            Tool.Run("find", "--json", Path.Combine(Folder, "docker-json-file.log")).Lines);
        AssertHasRequest(
            Tool.Pipe(Tool.Run("find", "--json", Path.Combine(Folder, "default.log")).Output, "find", "--id", "r2", "-"));
    }

    [Theory]
    [InlineData("info: Depot.Parcels[0]\n      Sent 7", "Microsoft's simple console. Log with AddJsonConsole()")]
    [InlineData("[11:52:55 INF] Sent 7", "Serilog's text output. Give the sink a CompactJsonFormatter")]
    [InlineData("2026-12-25 11:52:55.8400|INFO|Depot.Parcels|Sent 7", "NLog's text layout")]
    [InlineData("{\n  \"message\": \"Sent 7\"\n}", "indented or in an array. Make it one object a line")]
    [InlineData("BZh91AY&SY", "bzip2 -dc")]
    [InlineData("11:52:55 [main] INFO Sent 7", "For a pattern of your own, add a JSON appender")]
    public async Task Another_form_is_named_with_its_fix(string text, string expected)
    {
        string path = _folder.Write("other.log", text + "\n");
        var progress = new SearchProgress();

        Assert.Contains(expected, Tool.Run("find", "id=1", path).Error);
        Assert.Empty(await Histories.ReadAsync(path, "id=1", progress));
        Assert.StartsWith("other.log: no event could be read. In line 1, it is", Assert.Single(progress.Gaps));
    }

    private static void AssertHasRequest(Tool run)
    {
        Assert.Equal((0, ""), (run.Code, run.Error));
        Assert.Matches(
            @"^202\S+  WARN .*Depot\.Parcels : Held 8 \{.*requestId=r2.*\}\n202\S+ ERROR .*Depot\.Parcels : Lost 8 \{.*\}\n"
            + @"    System\.InvalidOperationException: No van\n       at Program\.<Main>\$\(String\[\] args\) in .*:line \d+\n$",
            run.Output);
    }

    private static string Describe(LogEntry entry) =>
        string.Join('|', [entry.Time, entry.Level, entry.Logger, entry.Thread, entry.Message, entry.Exception, .. entry.Fields]);

    private static string Docker(string text) => JsonSerializer.Serialize(new { log = text, stream = "stdout", time = Stamp });

    private static string Journal(string message) =>
        $$"""{"_PID":"8399","MESSAGE":{{message}},"__REALTIME_TIMESTAMP":"1798199521123456","_HOSTNAME":"van","_COMM":"depot"}""";

    private static InvalidOperationException Thrown()
    {
        try
        {
            throw new InvalidOperationException("No van", new IOException("Flat tyre"));
        }
        catch (InvalidOperationException exception)
        {
            return exception;
        }
    }
}
