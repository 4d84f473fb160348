namespace Springwood.Cli.Find;

/// <summary>Collects matches from any thread, and prints them in time order.</summary>
internal sealed class SortedMatches(Terminal terminal, bool asJson) : IDisposable
{
    // An offset has this many bits of an event's place, and its log the rest.
    private const int OffsetBits = 42;

    private readonly Lock _lock = new();
    private readonly EventSorter _sorter = new();
    private readonly EventPrinter _printer = new(terminal.Zone, asJson);

    public long Count { get; private set; }

    public long Timeless { get; private set; }

    public void Add(FileMatch match)
    {
        var order = new EventOrder(match.Ticks, match.LogTicks, ((long)-match.LogRank << OffsetBits) + match.Offset);
        lock (_lock)
        {
            Count++;
            Timeless += match.Entry.Time is null ? 1 : 0;
            _sorter.Add(new FoundEvent(order, _printer.Print(match.Entry).ToArray()));
        }
    }

    public void Print()
    {
        foreach (var found in _sorter.Sorted())
        {
            terminal.Output.Append(found.Line);
            terminal.FlushIfFull();
        }

        terminal.Flush();
    }

    public void Dispose() => _sorter.Dispose();
}
