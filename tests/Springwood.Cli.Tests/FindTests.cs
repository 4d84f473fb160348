using System.IO.Compression;
using System.Text.Json.Nodes;
using Springwood.Cli.Find;
using Springwood.Cli.Logs;

namespace Springwood.Cli.Tests;

public sealed class FindTests : IDisposable
{
    private const string Wanted = ",\"id\":\"x\"";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Events_come_in_time_order_from_plain_and_compressed_files()
    {
        _folder.Write("app.json", Tool.Event(6, "f", Wanted) + Tool.Event(2, "b", Wanted) + Tool.Event(3, "other"));
        File.WriteAllBytes(
            _folder["app.1.gz"], [.. Tool.Gzip(Tool.Event(1, "a", Wanted)), .. Tool.Gzip(Tool.Event(5, "e", Wanted))]);
        File.Copy(_folder["app.1.gz"], _folder["app.1.gz.tmp"]);
        _folder.Write("old/app.2.json", Tool.Event(4, "d", Wanted).Replace("00:00:00.004Z", "05:30:00.004+05:30"));
        using (var archive = ZipFile.Open(_folder["app.zip"], ZipArchiveMode.Create))
        using (var entry = new StreamWriter(archive.CreateEntry("app.json").Open()))
        {
            entry.Write(Tool.Event(3, "c", Wanted));
        }

        File.CreateSymbolicLink(_folder["current"], "app.json");
        Directory.CreateSymbolicLink(_folder["old/up"], _folder.Root);

        Assert.Equal("abcdef", Messages(["id=x", .. Directory.GetFileSystemEntries(_folder.Root)]));
        Assert.Equal("abcef", Messages("id=x", _folder["app.*"]));
    }

    [Fact]
    public void A_rollover_inside_one_millisecond_keeps_its_order() => Assert.Equal("abcd", Messages(
        _folder.Write("app.json", Tool.Event(2, "c") + Tool.Event(2, "d")),
        _folder.Write("app.1", Tool.Event(1, "a") + Tool.Event(2, "b"))));

    [Theory]
    [InlineData("dogId=123", "ab")]
    [InlineData("dogId=123 user=ann", "a")]
    [InlineData("user=ann user=bob", "ac")]
    [InlineData("user=an", "")]
    [InlineData("grams=12.5", "a")]
    [InlineData("big=9007199254740993", "b")]
    [InlineData("dog.Name=Hugo", "ab")]
    [InlineData("tags=old ok=true", "b")]
    [InlineData("query=a=b", "c")]
    [InlineData("level=warning logger=ecs", "c")]
    [InlineData("@timestamp=2024-03-05T00:00:00.001Z", "a")]
    public void Conditions_match_whole_values_of_any_type(string conditions, string expected) => Assert.Equal(expected, Messages(
    [
        .. conditions.Split(' '),
        _folder.Write(
            "app.json",
            Tool.Event(1, "a", ""","dogId":123,"user":"ann","grams":12.50,"big":9007199254740992,"dog":{"Name":"Hugo"}""")
            + Tool.Event(2, "b", ""","dogId":"123","big":9007199254740993,"dog.Name":"Hugo","tags":["new","old"],"ok":true""")
            + """{"timestamp":1709596800003,"log":{"level":"WARN","logger":"ecs"},"message":"c","mdc":{"user":"bob","query":"a=b"}}"""),
    ]));

    [Fact]
    public void An_event_prints_readably_with_its_stack_trace() => Assert.Equal(
        new Tool(0, "2024-03-05T00:00:00.001Z  INFO [main] a.B : Fed {id=x, dog.Age=3}\n    Boom\n       at Feed()\n", ""),
        Tool.Run("find", "id=x", _folder.Write(
            "app.json",
            Tool.Event(1, "Fed", Wanted + ""","@version":"1","dog":{"Age":3},"stack_trace":"Boom\r\n   at Feed()\n" """))));

    [Fact]
    public void Logged_text_cannot_drive_the_terminal_or_pose_as_an_event()
    {
        const string Attack = "\\u001b]0;x\\u0007\u009b\u202e\\r\\n2024 ERROR";
        string line = Tool.Event(1, Attack, $",\"{Attack}\":\"{Attack}\",\"stack_trace\":\"{Attack}\"").Replace("main", Attack);
        string path = _folder.Write("app.json", line);

        var (text, json) = (Tool.Run("find", path), Tool.Run("find", "--json", path));

        Assert.DoesNotMatch("[\0-\t\v-\u001f\u007f-\u009f\u202e]", text.Output + json.Output);
        Assert.Single(text.Lines, printed => printed.StartsWith("2024", StringComparison.Ordinal));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(line), JsonNode.Parse(Assert.Single(json.Lines))));
    }

    [Fact]
    public void Broken_lines_are_counted()
    {
        var run = Tool.Run(
            "find", "id=x", _folder.Write("app.json", $"\nplain text\n\0\0{Tool.Event(1, "a", Wanted)}{{\"id\":\"x\",\"cut\n"));

        Assert.Equal((0, 1), (run.Code, run.Lines.Length));
        Assert.Matches(@"passed over 2 broken lines\. The first is .*app\.json:2: it is not a JSON object", run.Error);
    }

    [Fact]
    public void A_missing_file_and_a_cut_archive_are_reported_and_the_rest_is_searched()
    {
        byte[] whole = Tool.Gzip(string.Concat(Enumerable.Range(0, 20_000).Select(i => Tool.Event(i, "m", $",\"n\":{i}"))));
        File.WriteAllBytes(_folder["cut.gz"], whole[..(whole.Length / 2)]);

        var run = Tool.RunProcess(_folder.Root, "find", "n=7", "none.json", "cut.gz");

        Assert.Equal((2, 1), (run.Code, run.Lines.Length));
        Assert.Matches("(?s)none.json: there is no such file.*cut.gz: the archive is damaged or cut short", run.Error);
    }

    [Fact]
    public void No_match_is_said_and_exits_with_one() => Assert.Equal(
        new Tool(1, "", "springwood: no match among 1 event.\n"),
        Tool.Run("find", "id=y", _folder.Write("a", Tool.Event(1, "a", Wanted))));

    [Theory]
    [InlineData("bc", "--since", "2024-03-05T00:00:00.002Z")]
    [InlineData("ab", "--until", "2024-03-05 00:00:00.002")]
    [InlineData("", "--since", "2h")]
    [InlineData("b", "--text", "NO VAN")]
    [InlineData("c", "--text", "oak", "--text", "c")]
    [InlineData("a", "since=1999")]
    [InlineData("a", "-q", "\"since\"=1999")]
    [InlineData("b", "-q", "logger~A.b van until=2024-03-05T00:00:00.002Z")]
    [InlineData("c", "-q", "town=\"Oak by\"", "level=info")]
    public void Options_narrow_a_search(string expected, params string[] options) => Assert.Equal(expected, Messages(
    [
        .. options,
        _folder.Write(
            "app.json",
            Tool.Event(1, "a", ",\"since\":1999") + Tool.Event(2, "b", ",\"stack_trace\":\"Boom: No van\"")
            + Tool.Event(3, "c", ",\"town\":\"Oak by\"")),
    ]));

    [Theory]
    [InlineData("--since is \"soon\", but must be a time such as 2h", "--since", "soon")]
    [InlineData("--since is later than --until", "--since", "1h", "--until", "2h")]
    [InlineData("At character 3: this quote is not closed", "-q", "a \"b")]
    [InlineData("write: -q 'level>=WARN'", "level>=WARN")]
    [InlineData("--id is empty", "--id", " ")]
    [InlineData("find has no option \"--folow\"", "--folow")]
    public void A_bad_option_is_explained(string expected, params string[] options)
    {
        var run = Tool.Run(["find", .. options, "-"]);

        Assert.Equal(2, run.Code);
        Assert.Contains(expected, run.Error);
    }

    [Fact]
    public void Lines_that_were_ruled_out_unparsed_are_not_called_events()
    {
        string events = string.Concat(Enumerable.Range(0, 1000).Select(i => Tool.Event(i, "m")));

        var run = Tool.Run("find", "id=absent", _folder.Write("app.json", events + "{\"cut\n" + events + "{\"half"));

        Assert.Matches(
            @"^springwood: passed over at least 1 broken line\. The first is .*app\.json:1001: .*\n"
            + @".*app\.json:2002: the last line is not finished.*\nspringwood: no match among 2000 lines\.\n$",
            run.Error);
    }

    [Fact]
    public void A_pipe_may_be_packed_or_have_a_name()
    {
        string log = Tool.Event(1, "a", ",\"requestId\":\"r\"") + Tool.Event(2, "b", ",\"requestId\":\"r\",\"errorId\":\"e\"");
        _folder.Write("app.json", log);
        using var shell =
            new ChildProcess(_folder.Root, ["bash", "-c", "\"$@\" find --json --id e <(cat app.json)", "bash", .. Tool.Command]);

        Assert.Equal(log, Tool.Run(Tool.Gzip(log), ["find", "--json", "--id", "e", "-"]).Output);
        Assert.Equal(log, Tool.Run(Tool.Gzip(log), ["find", "--json", "-"]).Output);
        Assert.Equal(log, shell.Succeed());
    }

    [Fact]
    public void Progress_is_shown_and_wiped_out()
    {
        var progress = new SearchProgress();
        progress.Expect(4);
        progress.Advance(1);
        var screen = new StringWriter();

        using (new ProgressLine(progress, screen, TimeSpan.FromMilliseconds(1)))
        {
            Eventually.True(() => screen.GetStringBuilder().Length > 0, "some progress");
        }

        Assert.Matches("^(\rSearching…  25%)+\r {15}\r$", screen.ToString());
    }

    [Fact]
    public void More_matches_than_fit_in_memory_are_sorted()
    {
        var random = new Random(1);
        int[] times = [.. Enumerable.Range(0, 25_000).Select(_ => random.Next(86_400_000))];
        string padding = new('x', 4_000);
        File.WriteAllLines(
            _folder["big.json"], times.Select(time => Tool.Event(time, $"{time}", $",\"pad\":\"{padding}\"").TrimEnd()));

        using var shell = new ChildProcess(
            _folder.Root,
            ["sh", "-c", "\"$@\" find --json big.json | cut -d'\"' -f8", "sh", .. Tool.Command],
            new() { ["DOTNET_GCHeapHardLimit"] = "0x3000000" });

        Assert.Equal(string.Concat(times.Order().Select(time => $"{time}\n")), shell.Succeed());
    }

    [Fact]
    public void Runs_are_merged_in_several_passes()
    {
        var random = new Random(2);
        FoundEvent[] events = [.. Enumerable.Range(0, 2_500).Select(i => new FoundEvent(new(random.Next(100), 0, i), [(byte)i]))];
        using var sorter = new EventSorter(maxHeldBytes: 100);
        Array.ForEach(events, sorter.Add);

        Assert.Equal(events.OrderBy(e => e.Order.Ticks).Select(e => (e.Order, e.Line[0])), sorter.Sorted()
            .Select(e => (e.Order, e.Line[0])));
    }

    private static string Messages(params string[] arguments) => Tool.Run(["find", "--json", .. arguments]).Messages;
}
