using System.Collections.Concurrent;
using System.Text;

namespace Springwood.Cli.Tests;

/// <summary>
/// The plain path parses each line of a whole log, in order. The fast one searches bytes, in small parts and blocks and on
/// several threads, and learns a story's ids on its way.
/// </summary>
public sealed class FastPathTests : IDisposable
{
    private const int Logs = 60;
    private const int Searches = 8;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_query_finds_exactly_what_the_plain_path_finds()
    {
        long matches = 0;
        long unparsed = 0;
        ForEachSearch((random, log, path, plain) =>
        {
            var query = log.Query();

            var (found, counts) = Search(path, SearchGoal.Of(query), random, new());

            Assert.Equal(Describe(plain.Events.Where(each => query.Matches(each.Entry))), Describe(found));
            Assert.Equal(plain.Counts.Lines, counts.Lines);
            Assert.Equal(Accounted(plain.Counts), Accounted(counts));
            Assert.InRange(plain.Counts.Broken, counts.Broken, counts.Broken + counts.Unparsed);
            matches += found.Count;
            unparsed += counts.Unparsed;
        });

        Assert.True(matches > Logs * Searches && unparsed > matches, $"{matches} matches, and {unparsed} lines passed over");
    }

    [Fact]
    public void A_story_has_exactly_the_events_that_its_ids_reach()
    {
        int whole = 0;
        ForEachSearch((random, log, path, plain) =>
        {
            HashSet<string> ids = [log.Id()];
            var progress = new SearchProgress();

            var (found, _) = Search(path, SearchGoal.Of(new Story([.. ids], progress)), random, progress);

            for (int known = 0; known < ids.Count;)
            {
                known = ids.Count;
                ids.UnionWith([.. plain.Events.Select(each => IdsOf(each.Entry)).Where(ids.Overlaps).SelectMany(own => own)]);
            }

            if (progress.Gaps.Count == 0)
            {
                Assert.Equal(Describe(plain.Events.Where(each => ids.Overlaps(IdsOf(each.Entry)))), Describe(found));
                whole++;
            }
        });

        Assert.True(whole > Logs * Searches * 0.9, $"Only {whole} stories were within the limits");
    }

    [Fact]
    public void Damaged_bytes_never_throw_and_both_paths_still_agree()
    {
        string forms = string.Concat(Directory.GetFiles(Repository.PathOf("tests/Springwood.Cli.Tests/Forms")).Order()
            .Select(File.ReadAllText));
        for (int seed = 0; seed < Logs; seed++)
        {
            var random = new Random(seed);
            var log = new RandomLog(random);
            byte[] bytes = Encoding.UTF8.GetBytes(log.Text() + "\n" + forms);
            for (int i = 0; i < bytes.Length / 100; i++)
            {
                bytes[random.Next(2, bytes.Length)] =
                    random.Next(8) == 0 ? (byte)random.Next(256) : random.GetItems("\n\"\\{}[]: ,=|0u"u8, 1)[0];
            }

            File.WriteAllBytes(_folder["damaged"], bytes);
            var query = log.Query();

            var (found, _) = Search(_folder["damaged"], SearchGoal.Of(query), random, new());

            var plain = ReadPlainly(_folder["damaged"]);
            Assert.Equal(Describe(plain.Events.Where(each => query.Matches(each.Entry))), Describe(found));
        }
    }

    private static long Accounted(ScanCounts counts) =>
        counts.Events + counts.Unparsed + counts.Broken + (counts.IsUnfinished ? 1 : 0);

    private static string[] IdsOf(LogEntry entry) =>
        [.. entry.Fields.Where(field => IdKeys.All.Contains(field.Key)).Select(field => field.Value)];

    private static IEnumerable<string> Describe(IEnumerable<(LogEntry Entry, long Offset)> events) => events
        .Select(each => $"{each.Offset} {each.Entry.Message} {each.Entry.Exception} {string.Join(',', each.Entry.Fields)}")
        .Order(StringComparer.Ordinal);

    private static Scanned Search(string path, SearchGoal goal, Random random, SearchProgress progress)
    {
        using var snapshot = FileSnapshot.Take(() => [path], default);
        var search = new FileSearch(snapshot.Texts, goal, TimeZoneInfo.Utc, progress)
        {
            Threads = random.Next(1, 4),
            PartBytes = random.Next(50, 6000),
            BlockBytes = random.Next(16, 4000),
            SmallFileBytes = 0,
            IsNewestFirst = random.Next(2) == 0,
        };
        var found = new ConcurrentQueue<(LogEntry, long)>();
        search.Run(match => found.Enqueue((match.Entry, match.Offset)), default);
        Assert.Null(search.Logs[0].Problem);
        return new([.. found], search.Logs[0].Total());
    }

    private static Scanned ReadPlainly(string path)
    {
        using var file = File.OpenRead(path);
        using var lines = new LineReader((buffer, _) => file.Read(buffer));
        var events = new List<(LogEntry, long)>();
        var scanner = new EventScanner(lines, TimeZoneInfo.Utc, (entry, offset) => events.Add((entry, offset)));
        scanner.ScanPart(0, long.MaxValue);
        return new(events, scanner.Counts);
    }

    private void ForEachSearch(Action<Random, RandomLog, string, Scanned> check)
    {
        for (int seed = 0; seed < Logs; seed++)
        {
            var random = new Random(seed);
            var log = new RandomLog(random);
            string text = log.Text();
            var plain = ReadPlainly(_folder.Write("plain", text));
            File.WriteAllBytes(_folder["packed"], Tool.Gzip(text));
            for (int i = 0; i < Searches; i++)
            {
                check(random, log, _folder[i % 4 == 0 ? "packed" : "plain"], plain);
            }
        }
    }

    private sealed record Scanned(List<(LogEntry Entry, long Offset)> Events, ScanCounts Counts);
}
