using System.Runtime.ExceptionServices;

namespace Springwood.History;

/// <summary>One search of some logs, on the calling thread and threads of its own.</summary>
internal sealed class FileSearch(List<LogText> texts, SearchGoal goal, TimeZoneInfo zone, SearchProgress progress)
{
    // A part ends with the line that crosses its end, so little more than that is read.
    private const int StepPastEnd = 16 * 1024;

    // A file's time and its events' times may come from different clocks.
    private static readonly TimeSpan ClockSlack = TimeSpan.FromHours(1);

    // Recorded lines are written when their unit ends, so a file is only roughly in order.
    private static readonly TimeSpan WritersSlack = TimeSpan.FromMinutes(1);

    private readonly ReadProgress _read = new(progress);
    private ExceptionDispatchInfo? _failure;

    public int Threads { get; init; } = 1;

    public int PartBytes { get; init; } = 2 * 1024 * 1024;

    public int BlockBytes { get; init; } = LineReader.BlockBytes;

    /// <summary>A plain file up to this size is parsed whole, which takes no time and gives exact counts.</summary>
    public long SmallFileBytes { get; init; } = 32 * 1024;

    /// <summary>Whether the matches of each part are given last first, so that a plain file of JSON comes newest first.</summary>
    public bool IsNewestFirst { get; init; }

    /// <summary>The logs, with their counts and problems once the search has run.</summary>
    public List<LogParts> Logs { get; } = [];

    /// <summary>Searches to the end. <paramref name="receive"/> is called by all the threads at once.</summary>
    public void Run(Action<FileMatch> receive, CancellationToken cancellationToken)
    {
        foreach (var text in texts)
        {
            Logs.Add(new LogParts(text, Logs.Count));
            _read.Watch(text.File, cancellationToken);
        }

        var queue = new PartQueue(Logs, goal);
        var helpers = new List<Thread>();
        while (helpers.Count < Threads - 1)
        {
            helpers.Add(new Thread(() => Work(queue, receive)) { IsBackground = true, Name = "Springwood search" });
            helpers[^1].Start();
        }

        Work(queue, receive);
        helpers.ForEach(helper => helper.Join());
        _failure?.Throw();
        _read.End();
    }

    private void Work(PartQueue queue, Action<FileMatch> receive)
    {
        try
        {
            while (queue.TryTake(out var log, out var part))
            {
                if (part is null)
                {
                    Cut(queue, log);
                }
                else if (IsUnwanted(part))
                {
                    queue.EndPart(part, goal.Count, goesOn: false, hasTaught: false);
                }
                else
                {
                    Search(queue, part, receive);
                }
            }
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null);
            queue.Stop();
        }
    }

    private void Cut(PartQueue queue, LogParts log)
    {
        byte[] head;
        try
        {
            head = log.Text.ReadHead();
        }
        catch (Exception exception) when (FileProblem.IsOne(exception))
        {
            log.Problem = FileProblem.Of(log.Text.Name, exception);
            queue.EndCutting(log, null, isWanted: false);
            return;
        }

        // Lines that are not bare depend on those before them, so such a log is one part. So is a pipe.
        log.FirstTicks = FirstEvents.TicksIn(head, zone, isCut: false);
        bool canBeCut = log.Text.File is not null && FirstEvents.HasBareLine(head);
        queue.EndCutting(log, canBeCut ? PartBytes : null, isWanted: !IsTooOld(log));
    }

    // No event is later than the last write to its file. Where even the first one is, the file's time is not to be trusted.
    private bool IsTooOld(LogParts log)
    {
        if (log.Text.File is not { } file || log.FirstTicks == 0)
        {
            return false;
        }

        long since = Math.Max(goal.Since?.UtcTicks ?? 0, progress.OldestWanted.UtcTicks);
        return log.FirstTicks <= file.LastWrite.Ticks && file.LastWrite.Ticks + ClockSlack.Ticks < since;
    }

    // The caller shows only its newest events and has enough of them, so a part that begins and ends before
    // those is no use to it.
    private bool IsUnwanted(LogPart part)
    {
        long oldest = progress.OldestWanted.UtcTicks - WritersSlack.Ticks;
        var text = part.Log.Text;
        return oldest > 0 && text.IsPlain && part.End < text.File!.Length && IsOlder(part.End) && IsOlder(part.Start);

        bool IsOlder(long offset)
        {
            try
            {
                long ticks = FirstEvents.TicksIn(text.ReadHead(offset), zone, isCut: offset > 0);
                return ticks > 0 && ticks < oldest;
            }
            catch (Exception exception) when (FileProblem.IsOne(exception))
            {
                return false;
            }
        }
    }

    private void Search(PartQueue queue, LogPart part, Action<FileMatch> receive)
    {
        var log = part.Log;
        int from = part.Searched;
        int to = goal.Count;
        _read.ExpectPassFor(to);
        long ticks = log.FirstTicks;
        bool hasMatched = false;
        var held = new Stack<FileMatch>();
        using var lines = new LineReader(Read, Math.Max(0, part.Start - 1), BlockBytes);
        bool isSmall = log.Text.IsPlain && log.Text.File!.Length <= SmallFileBytes;
        var scanner = new EventScanner(lines, zone, Take)
        {
            Needles = isSmall ? null : goal.NeedlesFor(from, to),
            Range = isSmall ? null : goal.Range,
        };

        bool goesOn = scanner.ScanPart(part.Start, part.End);
        GiveHeld();
        part.Counts ??= scanner.Counts;
        part.Counts.Lost = Math.Max(part.Counts.Lost, scanner.Counts.Lost);
        queue.EndPart(part, to, goesOn, hasTaught: hasMatched && goal.Count > to);

        // A log that cannot be read any further ends there. The receiver's exceptions are not the file's, and pass.
        int Read(Span<byte> buffer, long offset)
        {
            try
            {
                return log.Text.Read(buffer[..(int)Math.Min(buffer.Length, Math.Max(part.End - offset, StepPastEnd))], offset);
            }
            catch (Exception exception) when (FileProblem.IsOne(exception))
            {
                log.Problem ??= FileProblem.Of(log.Text.Name, exception);
                return 0;
            }
        }

        void Take(LogEntry entry, long offset)
        {
            if (!goal.Take(entry, from, to))
            {
                return;
            }

            hasMatched = true;
            ticks = entry.Time?.UtcTicks ?? ticks;
            held.Push(new FileMatch(entry, ticks, log.FirstTicks, log.Rank, offset));
            if (!IsNewestFirst || !log.Text.IsPlain || offset > part.End || part.End == long.MaxValue)
            {
                GiveHeld();
            }
        }

        void GiveHeld()
        {
            while (held.TryPop(out var match))
            {
                receive(match);
            }
        }
    }
}
