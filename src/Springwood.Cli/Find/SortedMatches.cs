namespace Springwood.Cli.Find;

/// <summary>Collects matches from any thread, and gives them in time order. One that two logs have comes once.</summary>
/// <param name="encode">Makes the bytes that are kept of an event. One thread calls it at a time.</param>
internal sealed class SortedMatches(Func<LogEntry, byte[]> encode) : IDisposable
{
    // An offset has this many bits of an event's place, and its log the rest.
    private const int OffsetBits = 42;
    private const int MostBatchBytes = 1024 * 1024;

    private readonly Lock _lock = new();
    private readonly EventSorter _sorter = new();
    private readonly EventCopies _copies = new();

    public long Count { get; private set; }

    public long Timeless { get; private set; }

    public static SortedMatches ForPrinting(Terminal terminal, bool asJson)
    {
        var printer = new EventPrinter(terminal.Zone, asJson);
        return new(entry => printer.Print(entry).ToArray());
    }

    public void Add(FileMatch match)
    {
        var order = new EventOrder(match.Ticks, match.LogTicks, ((long)-match.LogRank << OffsetBits) + match.Offset);
        var fingerprint = EventFingerprint.Of(match);
        lock (_lock)
        {
            Count++;
            Timeless += match.Entry.Time is null ? 1 : 0;
            _sorter.Add(new FoundEvent(order, encode(match.Entry), fingerprint));
        }
    }

    public void Print(Terminal terminal)
    {
        Read(line =>
        {
            terminal.Output.Append(line);
            terminal.FlushIfFull();
        });
        terminal.Flush();
        ReportCopies(terminal);
    }

    public void Read(Action<byte[]> receive)
    {
        List<FoundEvent> batch = [];
        long millisecond = 0;
        long bytes = 0;
        foreach (var found in _sorter.Sorted())
        {
            long previous = millisecond;
            millisecond = found.Order.Ticks / TimeSpan.TicksPerMillisecond;
            if (millisecond != previous || bytes > MostBatchBytes)
            {
                Give(batch, receive);
                bytes = 0;
            }

            if (millisecond != previous)
            {
                _copies.Forget();
            }

            batch.Add(found);
            bytes += found.Line.Length;
        }

        Give(batch, receive);
    }

    public void ReportCopies(Terminal terminal)
    {
        if (_copies.Count > 0)
        {
            terminal.Complain($"left out {Counts.Of(_copies.Count, "event")} that another log has too.");
        }
    }

    public void Dispose() => _sorter.Dispose();

    // JSON is looked at first, so that it is the one kept: it has the arguments and the trace, which the console lacks.
    private void Give(List<FoundEvent> batch, Action<byte[]> receive)
    {
        batch.RemoveAll(found => found.Fingerprint is { IsJson: true } && IsCopy(found));
        batch.RemoveAll(found => found.Fingerprint is { IsJson: false } && IsCopy(found));
        foreach (var found in batch)
        {
            receive(found.Line);
        }

        batch.Clear();
    }

    private bool IsCopy(FoundEvent found) => _copies.IsCopy(found.Order.Ticks, found.Fingerprint);
}
