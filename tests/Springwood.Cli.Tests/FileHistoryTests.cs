using Springwood.Logging;
using Springwood.Logging.Appenders;

namespace Springwood.Cli.Tests;

/// <summary>This process has none of the tool's runtime switches, as a service has none.</summary>
public sealed class FileHistoryTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly SearchProgress _progress = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("app.%d.%i.json.gz", "SizeAndTimeBasedRollingPolicy", "<maxFileSize>20KB</maxFileSize>")]
    [InlineData("app.%d.%i.json.zip", "SizeAndTimeBasedRollingPolicy", "<maxFileSize>20KB</maxFileSize>")]
    [InlineData("app.%i.json.gz", "FixedWindowRollingPolicy", "<maxIndex>20</maxIndex>")]
    [InlineData("app.%i.json", "FixedWindowRollingPolicy", "<maxIndex>20</maxIndex>")]
    public async Task No_event_is_missed_or_doubled_while_files_roll(string pattern, string policy, string limit)
    {
        const int Rounds = 18;
        const int EventsOfRound = 100;
        string trigger = policy == "FixedWindowRollingPolicy"
            ? "<triggeringPolicy class='ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy'>"
                + "<maxFileSize>20KB</maxFileSize></triggeringPolicy>"
            : "";
        using var engine = LogEngine.Load(_folder.Write("logback.xml", $"""
            <configuration>
              <appender name='a' class='RollingFile'>
                <file>{_folder["logs/app.json"]}</file><encoder class='Logstash'/>{trigger}
                <rollingPolicy class='ch.qos.logback.core.rolling.{policy}'>
                  <fileNamePattern>{_folder["logs/" + pattern]}</fileNamePattern>{limit}
                </rollingPolicy>
              </appender>
              <root level='INFO'><appender-ref ref='a'/></root>
            </configuration>
            """));
        var logger = engine.CreateLogger("a");
        for (int round = 0; round < Rounds; round++)
        {
            int written = round * EventsOfRound;
            var writing =
                Task.Run(() => Enumerable.Range(written, EventsOfRound).ToList().ForEach(n => logger.LogInformation("{n}", n)));

            var found = await Histories.ReadAsync(_folder["logs"], "", _progress);

            await writing;
            Assert.Equal(
                Enumerable.Range(0, Math.Max(written, found.Count)), found.Select(entry => int.Parse(entry.Message)).Order());
        }

        Assert.Empty(_progress.Gaps);
    }

    [Fact]
    public async Task A_search_neither_keeps_the_compressor_away_nor_minds_it()
    {
        string path = _folder.Write("app.1.json", Events(0, 40_000));
        await using var search = Histories.Of(_folder.Root).SearchAsync(new(), _progress, default).GetAsyncEnumerator();
        await search.MoveNextAsync();

        using (var source = CompressionSource.TryClaim(path))
        {
            File.Move(source.CompressBeside(path + ".gz", "app.json"), path + ".gz");
            Assert.Single(await Histories.ReadAsync(_folder.Root, "id=n7", _progress));
            source.Delete();
        }

        int count = 1;
        while (await search.MoveNextAsync())
        {
            count++;
        }

        Assert.Equal((40_000, 0), (count, _progress.Gaps.Count));
    }

    [Fact]
    public async Task A_search_does_not_cost_an_appender_its_lock()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux has the record lock.");
        string path = _folder.Write("app.json", Events(0, 1));
        using var file = AppendHandle.Open(path, empties: false, null);
        using var turn = file.TakeTurn();

        Assert.Single(await Histories.ReadAsync(path));

        using var other = new ChildProcess(
            _folder.Root, ["python3", "-c", "import fcntl; fcntl.lockf(open('app.json', 'a'), fcntl.LOCK_EX | fcntl.LOCK_NB)"]);
        other.WaitForExit();
        Assert.Contains("BlockingIOError", other.Error);
    }

    [Fact]
    public async Task The_newest_events_come_first_and_a_half_written_line_is_no_gap()
    {
        File.SetLastWriteTimeUtc(_folder.Write("z.json", Events(0, 2)), DateTime.UtcNow.AddDays(-1));
        _folder.Write("a.json", Events(2, 2) + "{\"@timestamp\":\"20");

        var found = await Histories.Of(_folder["*.json"], _folder["*.gz"]).SearchAsync(new(), _progress, default).ToListAsync();

        Assert.Equal(["3", "2", "1", "0"], found.Select(entry => entry.Message));
        Assert.Empty(_progress.Gaps);
    }

    [Fact]
    public async Task An_archive_that_is_cut_anywhere_is_a_gap_and_a_whole_one_is_none()
    {
        byte[] first = Tool.Gzip(Events(0, 3));
        byte[] whole = [.. first, .. Tool.Gzip(Events(3, 3))];
        for (int length = 2; length <= whole.Length; length++)
        {
            File.WriteAllBytes(_folder["app.gz"], whole[..length]);
            var progress = new SearchProgress();

            var found = await Histories.ReadAsync(_folder.Root, "", progress);

            Assert.Equal(Enumerable.Range(0, found.Count), found.Select(entry => int.Parse(entry.Message)));
            Assert.True(
                progress.Gaps is [var gap] ? gap.Contains("app.gz: the archive is damaged or cut short") && length < whole.Length
                    : length == whole.Length || length == first.Length,
                $"{length} of {first.Length} and {whole.Length}");
        }
    }

    [Fact]
    public async Task What_cannot_be_read_is_named_without_its_folder()
    {
        _folder.Write("cut.json", "{\"id\":\"n1\n" + Events(0, 2));
        using (var fifo = new ChildProcess(_folder.Root, ["mkfifo", "pipe"]))
        {
            fifo.Succeed();
        }

        var found = await Histories.Of(_folder.Root, _folder["gone.json"]).SearchAsync(new(), _progress, default).ToListAsync();

        Assert.Equal(2, found.Count);
        Assert.Equal(["cut.json", "gone.json", "pipe"], _progress.Gaps.Select(gap => gap.Split(':')[0]).Order());
        Assert.DoesNotContain(_folder.Root, string.Concat(_progress.Gaps));
    }

    [Fact]
    public async Task A_file_that_was_last_written_before_the_range_is_not_read()
    {
        string path = _folder.Write("old.json", Events(0, 1) + "{\"broken\n");
        File.SetLastWriteTimeUtc(path, new DateTime(2024, 3, 6, 0, 0, 0, DateTimeKind.Utc));

        Assert.Empty(await Histories.ReadAsync(path, "since=2024-04-01", _progress));
        Assert.Empty(_progress.Gaps);

        File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch);
        Assert.Single(await Histories.ReadAsync(path, "since=2024-03-01"));
    }

    [Fact]
    public async Task Parts_that_are_older_than_the_caller_wants_are_not_parsed()
    {
        string path =
            _folder.Write("app.json", string.Concat(Enumerable.Range(0, 60_000).Select(n => Tool.Event(n * 1000, $"{n}"))));
        _progress.OldestWanted = new DateTimeOffset(2024, 3, 5, 0, 0, 0, TimeSpan.Zero).AddSeconds(59_000);

        var found = await Histories.ReadAsync(path, "", _progress);

        Assert.InRange(found.Count, 1000, 30_000);
        Assert.Equal("59000", found[^1000].Message);
    }

    [Fact]
    public async Task A_cancelled_search_stops_reading()
    {
        using var cancel = new CancellationTokenSource();
        var history = Histories.Of(_folder.Write("app.json", Events(0, 60_000)));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
        {
            await foreach (var _ in history.SearchAsync(new(), _progress, cancel.Token))
            {
                await cancel.CancelAsync();
            }
        });

        Assert.InRange(_progress.Share.Value, 0, 0.5);
    }

    [Fact]
    public async Task More_files_than_are_held_open_are_all_searched()
    {
        for (int i = 0; i < FileSnapshot.MostOpen + 20; i++)
        {
            _folder.Write($"{i}.json", Events(i, 1));
        }

        Assert.Equal(FileSnapshot.MostOpen + 20, (await Histories.ReadAsync(_folder.Root, "", _progress)).Count);
        Assert.Empty(_progress.Gaps);
    }

    [Fact]
    public void A_window_gives_any_offset_of_a_stream()
    {
        var random = new Random(3);
        byte[] bytes = random.GetItems<byte>([1, 2, 3, 4, 5], 5000);
        using var window = new StreamWindow(() => new MemoryStream(bytes), keptBytes: 256);
        var buffer = new byte[100];
        for (int i = 0, offset = 0; i < 500; i++, offset = Math.Clamp(offset + random.Next(-300, 330), 0, bytes.Length - 1))
        {
            int count = window.Read(buffer, offset);

            Assert.Equal(bytes[offset..(offset + Math.Max(1, count))], buffer[..count]);
        }
    }

    private static string Events(int first, int count) =>
        string.Concat(Enumerable.Range(first, count).Select(n => Tool.Event(n, $"{n}", $",\"id\":\"n{n}\"")));
}
