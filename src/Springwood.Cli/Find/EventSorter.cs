namespace Springwood.Cli.Find;

/// <summary>
/// Sorts any number of events in bounded memory, by writing sorted runs to temporary files. Merging the logs themselves would not
/// do: threads and processes write slightly out of order, and a folder may hold more files than can be open at once.
/// </summary>
internal sealed class EventSorter(int maxHeldBytes = 8 * 1024 * 1024) : IDisposable
{
    private const int RunsInOneMerge = 32;
    private const int OverheadOfEvent = 64;

    private readonly List<FoundEvent> _held = [];
    private readonly List<(SortedRun Run, int Merges)> _runs = [];
    private long _heldBytes;

    public void Add(FoundEvent found)
    {
        _held.Add(found);
        _heldBytes += found.Line.Length + OverheadOfEvent;
        if (_heldBytes >= maxHeldBytes)
        {
            Spill();
        }
    }

    public IEnumerable<FoundEvent> Sorted() => _runs.Count == 0 ? SortHeld() : MergeAll();

    public void Dispose() => _runs.ForEach(run => run.Run.Dispose());

    private static IEnumerable<FoundEvent> Merge(IEnumerable<IEnumerable<FoundEvent>> runs)
    {
        var heads = new PriorityQueue<IEnumerator<FoundEvent>, EventOrder>();
        void Advance(IEnumerator<FoundEvent> run)
        {
            if (run.MoveNext())
            {
                heads.Enqueue(run, run.Current.Order);
            }
        }

        runs.ToList().ForEach(run => Advance(run.GetEnumerator()));
        while (heads.TryDequeue(out var first, out _))
        {
            yield return first.Current;
            Advance(first);
        }
    }

    private IEnumerable<FoundEvent> MergeAll() => Merge([SortHeld(), .. _runs.Select(run => run.Run.Read())]);

    private List<FoundEvent> SortHeld()
    {
        _held.Sort((a, b) => a.Order.CompareTo(b.Order));
        return _held;
    }

    private void Spill()
    {
        _runs.Add((new SortedRun(SortHeld()), 0));
        _held.Clear();
        _heldBytes = 0;
        while (_runs.Count >= RunsInOneMerge && _runs[^RunsInOneMerge].Merges == _runs[^1].Merges)
        {
            var alike = _runs[^RunsInOneMerge..];
            var merged = new SortedRun(Merge(alike.Select(run => run.Run.Read())));
            alike.ForEach(run => run.Run.Dispose());
            _runs.RemoveRange(_runs.Count - RunsInOneMerge, RunsInOneMerge);
            _runs.Add((merged, alike[0].Merges + 1));
        }
    }
}
