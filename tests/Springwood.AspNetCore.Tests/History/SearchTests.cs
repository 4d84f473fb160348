using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Parcels;
using Springwood.History;

namespace Springwood.AspNetCore.Tests;

public sealed class SearchTests : IDisposable
{
    private static readonly string[] Story =
        ["Depot has parcel 13", "Depot weighs it", "GET /parcels/13 failed with an unhandled exception"];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("{0}")]
    [InlineData("  errorId={0} ")]
    [InlineData("\"errorId\":\"{0}\",")]
    [InlineData("Something went wrong (error id {0}).")]
    public async Task With_no_file_a_failure_outlasts_ordinary_lines(string form)
    {
        await using var depot = await new Depot { TailSize = 50 }.StartAsync();
        string errorId = await depot.FailAsync();
        depot.LogOrdinaryLines(6000);

        var story = await depot.SearchAsync(form.Replace("{0}", errorId));

        Assert.Equal(Story, Depot.Messages(story));
        Assert.True((bool)story["isWhole"]);
        Assert.Contains("until a restart", (string)story["advice"]);
    }

    [Fact]
    public async Task A_story_whose_start_was_pushed_out_or_never_recorded_says_so()
    {
        await using var depot = await new Depot { TailSize = 150 }.StartAsync();

        var pushedOut = await depot.SearchAsync(await depot.FailAsync("?lines=200"));
        var unrecorded = await depot.SearchAsync(await depot.FailAsync("?debugLines=119"));

        Assert.Equal((false, false), ((bool)pushedOut["isWhole"], (bool)unrecorded["isWhole"]));
        Assert.Contains("out of memory", (string)pushedOut["gaps"][0]);
        Assert.Contains("no room for 20 of", (string)unrecorded["gaps"][0]);
    }

    [Fact]
    public async Task A_long_story_is_whole_and_a_long_exception_has_its_root_cause_first()
    {
        await using var depot = await new Depot().StartAsync();

        var story = await depot.SearchAsync(await depot.FailAsync("?lines=600&reasonLength=30000"));

        Assert.Equal(603, Depot.Messages(story).Length);
        var causes = story["events"].AsArray()[^1]["causes"].AsArray();
        Assert.Equal(
            ["System.IO.IOException", "System.TimeoutException", "System.InvalidOperationException"],
            causes.Select(cause => (string)cause["type"]));
        Assert.Equal("The gate is shut", (string)causes[0]["message"]);
        Assert.True((bool)causes[2]["frames"][0]["isOwn"]);
        Assert.False((bool)causes[2]["frames"].AsArray()[^1]["isOwn"]);
    }

    [Fact]
    public async Task A_story_beyond_the_limit_keeps_its_failure_and_says_what_is_left_out()
    {
        await using var depot = await new Depot { Appender = Depot.JsonFile(_folder["app.json"]), TailSize = 1 }.StartAsync();

        var story = await depot.SearchAsync(await depot.FailAsync("?lines=10100"));

        Assert.Equal(Story[^1], Depot.Messages(story)[^1]);
        Assert.Contains("more events do not fit", (string)story["gaps"][0]);
    }

    [Theory]
    [InlineData("gz")]
    [InlineData("zip")]
    public async Task An_id_outlives_a_restart_in_a_compressed_file_and_no_other_file_is_read(string ending)
    {
        string appender = Depot.JsonFile(
            _folder["app.json"], $"""maxFileSize="100KB" fileNamePattern="{_folder["old/app.%d.%i.json." + ending]}" """);
        string errorId;
        await using (var before = await new Depot { Appender = appender }.StartAsync())
        {
            errorId = await before.FailAsync();
            before.LogOrdinaryLines(2000);
        }

        _folder.Write("other.json", $$"""{"@timestamp":"2027-01-01T00:00:00Z","message":"Private","errorId":"{{errorId}}"}""" + "\n");
        await using var depot = await new Depot { Appender = appender }.StartAsync();
        var story = await depot.Client.GetFromJsonAsync<JsonNode>(
            $"/springwood/search?q={errorId}&file={Uri.EscapeDataString(_folder["other.json"])}");

        Assert.NotEmpty(Directory.GetFiles(_folder["old"], "*." + ending));
        Assert.Equal(Story, Depot.Messages(story));
        Assert.True((bool)story["isWhole"], story["gaps"].ToJsonString());
    }

    [Theory]
    [InlineData("10MB")]
    [InlineData("50KB")]
    public async Task Events_of_one_millisecond_keep_the_order_of_the_files(string size)
    {
        string appender = Depot.JsonFile(
            _folder["app.json"], $"""maxFileSize="{size}" fileNamePattern="{_folder["app.%d.%i.json.gz"]}" """);
        string errorId;
        await using (var before = await new Depot { Appender = appender }.StartAsync())
        {
            errorId = await before.FailAsync("?lines=450");
        }

        await using var depot = await new Depot { Appender = appender }.StartAsync();
        string[] steps = [.. Enumerable.Range(0, 450).Select(i => $"Step {i}")];

        Assert.Equal(steps, Depot.Messages(await depot.SearchAsync(errorId))[1..^2]);
        Assert.Equal(steps.Reverse(), Depot.Messages(await depot.SearchAsync("Step level=INFO")));
    }

    [Fact]
    public async Task Sifted_files_behind_a_queue_are_searched()
    {
        string appender = $$"""
            <appender name="s" class="Sifting">
              <discriminator key="parcelId"/>
              <sift><appender name="f" class="File" file="{{_folder.Root}}/${parcelId}/app.json"><encoder class="Logstash"/></appender></sift>
            </appender>
            <appender name="a" class="Async"><appender-ref ref="s"/></appender>
            """;
        string errorId;
        await using (var before = await new Depot { Appender = appender }.StartAsync())
        {
            errorId = await before.FailAsync();
        }

        await using var depot = await new Depot { Appender = appender }.StartAsync();

        Assert.Equal(Story, Depot.Messages(await depot.SearchAsync(errorId)));
    }

    [Fact]
    public async Task What_a_reload_makes_secret_can_be_neither_seen_nor_sought_in_old_files()
    {
        await using var depot = await new Depot { Appender = Depot.JsonFile(_folder["app.json"]), TailSize = 1 }.StartAsync();
        string voucher = "tulip-4111";
        depot.Log.Info($"Paid with {voucher}");
        depot.LogOrdinaryLines(5);
        Assert.Single(Depot.Messages(await depot.SearchAsync("voucher=tulip-4111")));

        depot.WriteConfiguration("<redact>voucher</redact>");
        Assert.True(depot.Engine.Reload());

        Assert.Equal(["Paid with ***"], Depot.Messages(await depot.SearchAsync("Paid")));
        Assert.Empty(Depot.Messages(await depot.SearchAsync("voucher=tulip-4111")));
        Assert.Empty(Depot.Messages(await depot.SearchAsync("tulip")));
    }

    [Fact]
    public async Task What_a_reload_makes_secret_is_masked_inside_old_addresses_and_objects()
    {
        await using var depot = await new Depot { Appender = Depot.JsonFile(_folder["app.json"]), TailSize = 1 }.StartAsync();
        string address = "http://till/pay?coupon=tulip-4111&parcel=7";
        depot.Log.Info($"Paid at {address}");
        depot.Log.Info($"Paid by {new Payment("Ann", "tulip-4111"):@payment}");
        depot.LogOrdinaryLines(5);
        Assert.Equal(2, Depot.Messages(await depot.SearchAsync("tulip")).Length);

        depot.WriteConfiguration("<redact>coupon</redact>");
        Assert.True(depot.Engine.Reload());

        var found = await depot.SearchAsync("Paid");
        Assert.Equal(["Paid at http://till/pay?coupon=***&parcel=7", "Paid by ***"], Depot.Messages(found).Order());
        Assert.DoesNotContain("tulip", found.ToJsonString());
        Assert.Empty(Depot.Messages(await depot.SearchAsync("tulip")));
    }

    [Fact]
    public async Task A_story_from_a_filtered_file_says_that_it_may_have_holes()
    {
        string appender = Depot.JsonFile(_folder["app.json"])
            .Replace("<encoder", """<filter class="Threshold" level="WARN"/><encoder""");
        string errorId;
        await using (var before = await new Depot { Appender = appender }.StartAsync())
        {
            errorId = await before.FailAsync();
            before.Log.Info($"Label {new string('x', 20_000):@label}");

            Assert.True((bool)(await before.SearchAsync(errorId))["isWhole"]);
            Assert.Single(Depot.Messages(await before.SearchAsync("Label")));
        }

        await using var depot = await new Depot { Appender = appender }.StartAsync();
        var story = await depot.SearchAsync(errorId);

        Assert.Equal(Story[^1..], Depot.Messages(story));
        Assert.Contains("has a filter", (string)Assert.Single(story["gaps"].AsArray()));
    }

    [Theory]
    [InlineData("""<encoder class="Logstash"/>""", true)]
    [InlineData("""<encoder pattern="%msg%n"/>""", false)]
    public async Task A_story_is_whole_only_if_a_logger_that_is_not_additive_can_be_searched(string encoder, bool isWhole)
    {
        string appender = Depot.JsonFile(_folder["app.json"]);
        string more = $"""
            <appender name="own" class="File" file="{_folder["own.log"]}">{encoder}</appender>
            <logger name="Parcels" additivity="false"><appender-ref ref="own"/></logger>
            """;
        string errorId;
        await using (var before = await new Depot { Appender = appender, More = more }.StartAsync())
        {
            errorId = await before.FailAsync();
        }

        await using var depot = await new Depot { Appender = appender, More = more }.StartAsync();

        Assert.Equal(isWhole, (bool)(await depot.SearchAsync(errorId))["isWhole"]);
    }

    [Fact]
    public async Task Events_of_its_own_files_are_the_services_whatever_their_arguments_are_called()
    {
        await using var depot = await new Depot { Appender = Depot.JsonFile(_folder["app.json"]), TailSize = 1 }.StartAsync();
        depot.Log.Info($"Calling {"billing":@service} at {"b2":@instance}");
        depot.Log.Info("Calling nobody");
        depot.LogOrdinaryLines(5);

        var own = await depot.SearchAsync("Calling service=Depot");
        var byInstance = await depot.SearchAsync("Calling instance=one");

        Assert.Equal(["Depot", "Depot"], own["events"].AsArray().Select(e => $"{e["service"]}{e["instance"]}"));
        Assert.Equal(["Calling billing at b2"], Depot.Messages(await depot.SearchAsync("service=billing")));
        Assert.Contains("includeInstance", (string)Assert.Single(byInstance["gaps"].AsArray()));
    }

    [Fact]
    public async Task An_event_with_very_many_context_keys_is_found_by_its_last()
    {
        await using var depot = await new Depot().StartAsync();
        using (depot.Log.BeginScope(Enumerable.Range(0, 100_000).ToDictionary(i => $"k{i}", i => (object)i)))
        {
            depot.Log.Info("Wide");
        }

        Assert.Equal(["Wide"], Depot.Messages(await depot.SearchAsync("k99999=99999")));
    }

    [Fact]
    public async Task A_filter_gives_the_newest_events_and_a_link_gives_the_same_later()
    {
        await using var depot = await new Depot { Appender = Depot.JsonFile(_folder["app.json"]), TailSize = 100 }.StartAsync();
        depot.LogOrdinaryLines(700);
        var first = await depot.SearchAsync("morning since=1h");
        await Task.Delay(2);
        depot.LogOrdinaryLines(50);

        var later = await depot.Client.GetFromJsonAsync<JsonNode>(
            $"/springwood/search?q=morning+since=1h&at={Uri.EscapeDataString((string)first["at"])}");

        Assert.True((bool)first["hasMore"]);
        Assert.Equal("Sorted parcel 699 for the morning van", Depot.Messages(first)[0]);
        Assert.Equal(Depot.Messages(first)[..20], Depot.Messages(later)[..20]);
    }

    [Theory]
    [InlineData("search?q=level>=LOUD", "no level")]
    [InlineData("errors?q=%22open", "quote")]
    [InlineData("search?q=a&at=soon", "must be a time")]
    [InlineData("search?q=a&zone=../../etc/passwd", "must be a time zone")]
    [InlineData("events?q=since=never", "never")]
    public async Task A_wrong_search_is_refused_with_its_cause(string path, string cause)
    {
        await using var depot = await new Depot().StartAsync();

        using var answer = await depot.Client.GetAsync("/springwood/" + path);

        Assert.Equal(HttpStatusCode.BadRequest, answer.StatusCode);
        Assert.Contains(cause, await answer.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_search_streams_is_one_of_few_and_ends_with_its_request()
    {
        var slow = new SlowHistory();
        await using var depot = await new Depot { Configure = builder => builder.Services.AddSingleton<ILogHistory>(slow) }.StartAsync();
        using var hangUp = new CancellationTokenSource();
        using var request = new HttpRequestMessage(HttpMethod.Get, "/springwood/search?q=level>=INFO+early");
        request.Headers.Add("Accept", "application/x-ndjson");
        var response = await depot.Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        var lines = new StreamReader(await response.Content.ReadAsStreamAsync());
        JsonNode line;
        while ((line = JsonNode.Parse(await lines.ReadLineAsync()))["events"] is null)
        {
        }

        var others = Enumerable.Range(0, 10).Select(_ => depot.Client.GetAsync("/springwood/errors", hangUp.Token)).ToList();
        var refused = await await Task.WhenAny(others);
        Eventually.True(() => slow.Running == 2, "two searches");
        depot.Log.Info("A log call goes on");
        await hangUp.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => lines.BaseStream.CopyToAsync(Stream.Null, new CancellationTokenSource(50).Token));
        response.Dispose();

        Assert.Equal(["An early one"], Depot.Messages(line));
        Assert.Equal((false, 0.25), ((bool)line["done"], (double)line["progress"]));
        Assert.Equal(HttpStatusCode.TooManyRequests, refused.StatusCode);
        Eventually.True(() => slow.Running == 0, "the end of all searches");
        Assert.Equal(2, slow.MostRunning);
    }

    [Fact]
    public async Task An_applications_own_history_answers_for_an_id()
    {
        await using var depot = await new Depot
        {
            Configure = builder =>
            {
                builder.Services.AddSingleton(new Archive(new Row(DateTimeOffset.UtcNow, "r-1", "Kept"), new(DateTimeOffset.UtcNow, "r-2", "Other")));

                // <snippet history-register>
                builder.Services.AddSingleton<ILogHistory, ArchiveHistory>();
                // </snippet>
            },
        }.StartAsync();

        Assert.Equal(["Kept"], Depot.Messages(await depot.SearchAsync("r-1")));
    }

    internal sealed record Payment(string Payer, string Coupon);

    internal sealed record Row(DateTimeOffset Time, string RequestId, string Text);

    internal sealed class Archive(params Row[] rows)
    {
        public IAsyncEnumerable<Row> ReadAsync(IReadOnlyList<string> ids, DateTimeOffset? since, CancellationToken token) =>
            rows.Where(row => !token.IsCancellationRequested && !(row.Time < since) && (ids.Count == 0 || ids.Contains(row.RequestId)))
                .ToAsyncEnumerable();
    }

    // <snippet history-source>
    sealed class ArchiveHistory(Archive archive) : ILogHistory
    {
        public string Name => "the archive";

        // It may give more than matches: the page filters again.
        public IAsyncEnumerable<LogEntry> SearchAsync(HistoryQuery query, SearchProgress progress, CancellationToken cancellationToken) =>
            archive.ReadAsync(query.Ids, query.Since, cancellationToken)
                .Select(row => new LogEntry { Time = row.Time, Message = row.Text, Fields = [new("requestId", row.RequestId)] });
    }
    // </snippet>

    private sealed class SlowHistory : ILogHistory
    {
        private int _running;

        public string Name => "a slow store";

        public int Running => Volatile.Read(ref _running);

        public int MostRunning { get; private set; }

        public async IAsyncEnumerable<LogEntry> SearchAsync(
            HistoryQuery query, SearchProgress progress, [EnumeratorCancellation] CancellationToken cancellationToken)
        {
            MostRunning = Math.Max(MostRunning, Interlocked.Increment(ref _running));
            try
            {
                progress.Expect(4);
                progress.Advance(1);
                yield return new LogEntry { Time = DateTimeOffset.UtcNow, Level = LogLevel.Information, Message = "An early one" };
                await Task.Delay(Timeout.Infinite, cancellationToken);
            }
            finally
            {
                Interlocked.Decrement(ref _running);
            }
        }
    }
}
