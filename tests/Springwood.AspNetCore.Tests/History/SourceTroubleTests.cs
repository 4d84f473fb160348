using System.Runtime.CompilerServices;
using Microsoft.Extensions.Time.Testing;
using Parcels;
using Springwood.History;

namespace Springwood.AspNetCore.Tests;

public sealed class SourceTroubleTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_source_that_hangs_is_given_up_once_and_the_next_is_searched()
    {
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow);
        using var hung = new HungHistory();
        await using var depot = await new Depot
        {
            Configure = builder => builder.Services.AddSingleton<TimeProvider>(time)
                .AddSingleton<ILogHistory>(hung).AddSingleton<ILogHistory, ArchiveHistory>(),
        }.StartAsync();

        // One word is sought as an id, and then as text.
        var search = depot.SearchAsync("Kept");
        Eventually.True(() => hung.Calls == 1, "the search of the source");
        Eventually.True(
            () =>
            {
                // The clock stops before the next source is asked.
                bool isGivenUp = hung.IsCancelled;
                time.Advance(TimeSpan.FromSeconds(isGivenUp ? 0 : 30));
                return isGivenUp;
            },
            "the end of its time");
        var answer = await search;

        Assert.Equal(["Kept"], Depot.Messages(answer));
        Assert.False((bool)answer["isWhole"]);
        Assert.Equal(
            "Could not search a hung store: it has not answered in 30 seconds.", (string)Assert.Single(answer["gaps"].AsArray()));
        Assert.Equal(1, hung.Calls);
    }

    [Fact]
    public async Task What_a_queue_in_front_of_the_file_has_dropped_is_a_gap()
    {
        string appender = FileAt("app.json")
            + """<appender name="a" class="Async" queueSize="1" neverBlock="true"><appender-ref ref="file"/></appender>""";
        await using var depot = await new Depot { Appender = appender, TailSize = 1 }.StartAsync();
        Eventually.True(
            () =>
            {
                depot.LogOrdinaryLines(1000);
                return depot.Engine.Appenders.Single(each => each.Name == "a").Dropped > 0;
            },
            "a dropped event");

        var answer = await depot.SearchAsync("parcelId=7");

        Assert.False((bool)answer["isWhole"]);
        Assert.Contains("The appender \"a\"", (string)answer["gaps"][0]);
    }

    [Fact]
    public async Task A_file_that_a_reload_has_put_behind_the_same_queue_gives_a_whole_story()
    {
        const string Queue = """<appender name="a" class="Async"><appender-ref ref="file"/></appender>""";
        await using var depot = await new Depot { Appender = Queue, More = FileAt("one.json"), TailSize = 1 }.StartAsync();
        depot.WriteConfiguration(FileAt("two.json"));
        Assert.True(depot.Engine.Reload());
        using (Mdc.Push("requestId", "r1"))
        {
            depot.Log.Info("Moved");
        }

        depot.LogOrdinaryLines(5);
        depot.Engine.Flush();
        var story = await depot.SearchAsync("r1");

        Assert.Equal(["Moved"], Depot.Messages(story));
        Assert.True((bool)story["isWhole"], story["gaps"].ToJsonString());
    }

    [Fact]
    public async Task Json_from_a_pattern_is_found_when_only_archives_have_it()
    {
        using (var archive = new System.IO.Compression.GZipStream(
            File.Create(_folder["app.1.json.gz"]), System.IO.Compression.CompressionLevel.Fastest))
        {
            archive.Write("""{"@timestamp":"2024-03-05T00:00:00Z","message":"Old","errorId":"e1"}"""u8);
        }

        string appender = $$"""
            <appender name="a" class="RollingFile" file="{{_folder["app.json"]}}">
              <rollingPolicy class="FixedWindow" fileNamePattern="{{_folder["app.%i.json.gz"]}}"/>
              <triggeringPolicy class="SizeBased" maxFileSize="1MB"/>
              <encoder><pattern>{"message":"%msg"}%n</pattern></encoder>
            </appender>
            """;
        await using var depot = await new Depot { Appender = appender }.StartAsync();

        Assert.Equal(["Old"], Depot.Messages(await depot.SearchAsync("e1")));
    }

    private string FileAt(string name) => Depot.JsonFile(_folder[name]).Replace("name=\"a\"", "name=\"file\"");

    private sealed class ArchiveHistory : ILogHistory
    {
        public string Name => "the archive";

        public IAsyncEnumerable<LogEntry> SearchAsync(HistoryQuery query, SearchProgress progress, CancellationToken token) =>
            new[] { new LogEntry { Message = "Kept" } }.ToAsyncEnumerable();
    }

    /// <summary>It blocks its thread and ignores its token.</summary>
    private sealed class HungHistory : ILogHistory, IDisposable
    {
        private readonly TaskCompletionSource _released = new();
        private CancellationToken _token;
        private int _calls;

        public string Name => "a hung store";

        public int Calls => Volatile.Read(ref _calls);

        public bool IsCancelled => _token.IsCancellationRequested;

        public async IAsyncEnumerable<LogEntry> SearchAsync(
            HistoryQuery query, SearchProgress progress, [EnumeratorCancellation] CancellationToken token)
        {
            _token = token;
            Interlocked.Increment(ref _calls);
            _released.Task.Wait(CancellationToken.None);
            yield break;
        }

        public void Dispose() => _released.TrySetResult();
    }
}
