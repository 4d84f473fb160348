using System.Diagnostics;

namespace Springwood.History;

/// <summary>A log that is read as it grows. Each look carries on where the last one ended.</summary>
internal sealed class GrowingLog : IDisposable
{
    // Each file of a folder keeps one block.
    private const int BlockBytes = 32 * 1024;

    // A console event is taken to be whole when nothing has followed it for so long.
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(200);

    private readonly LineReader _lines;
    private readonly EventScanner _scanner;
    private readonly Action<FileMatch> _receive;
    private readonly Action<FileProblem> _complain;
    private readonly string _name;
    private ReadAt? _read;
    private long _lastGrowth = Stopwatch.GetTimestamp();
    private bool _hasComplained;
    private long _firstTicks;
    private long _ticks;

    public GrowingLog(string name, int rank, TimeZoneInfo zone, Action<FileMatch> receive, Action<FileProblem> complain)
    {
        _name = name;
        Rank = rank;
        _complain = complain;
        _receive = receive;
        _lines = new LineReader((buffer, offset) => _read!(buffer, offset), blockBytes: BlockBytes) { IsGrowing = true };
        _scanner = new EventScanner(_lines, zone, Give);
    }

    public int Rank { get; }

    public long Offset => _lines.ReadOffset;

    /// <summary>Reads what is new, and says whether there was anything. Needles count in the first look only.</summary>
    public bool Look(ReadAt read, Needles? needles = null)
    {
        long before = Offset;
        _read = read;
        _scanner.Needles = before == 0 ? needles : null;
        _scanner.ScanMore();
        _lastGrowth = Offset > before ? Stopwatch.GetTimestamp() : _lastGrowth;
        if (!_hasComplained && _scanner.Counts is { FirstProblem: { } problem } counts)
        {
            _hasComplained = true;
            _complain(new($"{_name}:{counts.FirstBrokenLine}", $"{problem}. Such lines are passed over.") { IsFailure = false });
        }

        return Offset > before;
    }

    /// <summary>Gives the last console event, if its writer has paused or there is no time to wait for that.</summary>
    public void Settle(bool isForced = false)
    {
        if (isForced || Stopwatch.GetElapsedTime(_lastGrowth) >= Patience)
        {
            _scanner.Pause();
        }
    }

    /// <summary>Takes a last line that has no line break, and all that waits for more.</summary>
    public void End()
    {
        _lines.IsGrowing = false;
        Look((_, _) => 0);
        _scanner.End();
        _lines.IsGrowing = true;
    }

    public void Dispose() => _lines.Dispose();

    private void Give(LogEntry entry, long offset)
    {
        _ticks = entry.Time?.UtcTicks ?? _ticks;
        _firstTicks = _firstTicks > 0 ? _firstTicks : _ticks;
        _receive(new FileMatch(entry, _ticks, _firstTicks, Rank, offset));
    }
}
