using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Springwood.History;

/// <summary>
/// Searches log files: plain, gzip or zip, in any known form. The newest file comes first, and in a plain file of JSON the newest
/// event. It works on threads of its own, and takes no lock that an appender could meet.
/// </summary>
/// <param name="paths">Files, folders and wildcards. It is asked at least twice for each search.</param>
/// <param name="zone">The zone of times that have no offset.</param>
internal sealed class FileHistory(Func<IEnumerable<string>> paths, TimeZoneInfo zone) : IStoryHistory
{
    private const int MostWaitingEvents = 256;

    public string Name => "the log files";

    public int Threads { get; init; } = 1;

    public IAsyncEnumerable<LogEntry> SearchAsync(
        HistoryQuery query, SearchProgress progress, CancellationToken cancellationToken) =>
        RunAsync(SearchGoal.Of(query), progress, cancellationToken);

    public IAsyncEnumerable<LogEntry> FollowAsync(Story story, SearchProgress progress, CancellationToken cancellationToken) =>
        RunAsync(SearchGoal.Of(story), progress, cancellationToken);

    private static void AddGap(SearchProgress progress, string path, string cause) =>
        progress.AddGap($"{Path.GetFileName(Path.TrimEndingDirectorySeparator(path))}: {cause}");

    // A banner or a stray line takes nothing from a result, so only two kinds of broken line make a gap.
    private static void AddGapsOf(LogParts log, SearchProgress progress)
    {
        var counts = log.Total();
        if (log.Problem is { } problem)
        {
            AddGap(progress, problem.Path, problem.Cause);
        }
        else if (counts.Broken > 0 && counts.Events + counts.Unparsed == 0)
        {
            AddGap(progress, log.Text.Name, $"no event could be read. In line {counts.FirstBrokenLine}, {counts.FirstProblem}.");
        }
        else if (counts.Lost > 0)
        {
            AddGap(
                progress,
                log.Text.Name,
                $"broken lines were passed over. The first is line {counts.FirstBrokenLine}: {counts.FirstProblem}.");
        }
    }

    private async IAsyncEnumerable<LogEntry> RunAsync(
        SearchGoal goal, SearchProgress progress, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        using var room = new SemaphoreSlim(MostWaitingEvents);
        var found = Channel.CreateUnbounded<LogEntry>(new() { SingleReader = true });
        var search =
            Task.Factory.StartNew(Produce, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            await foreach (var entry in found.Reader.ReadAllAsync(cancellationToken).ConfigureAwait(false))
            {
                cancellationToken.ThrowIfCancellationRequested();
                room.Release();
                yield return entry;
            }

            await search.ConfigureAwait(false);
        }
        finally
        {
            // The files are closed by the time that the caller goes on.
            await stop.CancelAsync().ConfigureAwait(false);
            await search.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        void Produce()
        {
            try
            {
                Search(goal, progress, Give, stop.Token);
            }
            finally
            {
                found.Writer.Complete();
            }
        }

        void Give(FileMatch match)
        {
            room.Wait(stop.Token);
            found.Writer.TryWrite(match.Entry with { Place = (match.LogTicks, -match.LogRank, match.Offset) });
        }
    }

    private void Search(SearchGoal goal, SearchProgress progress, Action<FileMatch> receive, CancellationToken cancellationToken)
    {
        using var snapshot = FileSnapshot.Take(paths, cancellationToken);
        snapshot.Problems.ForEach(problem => AddGap(progress, problem.Path, problem.Cause));
        var search = new FileSearch(snapshot.Texts, goal, zone, progress) { Threads = Threads, IsNewestFirst = true };
        try
        {
            search.Run(receive, cancellationToken);
        }
        finally
        {
            // A caller that stops early has still passed the gaps up to there.
            search.Logs.ForEach(log => AddGapsOf(log, progress));
        }
    }
}
