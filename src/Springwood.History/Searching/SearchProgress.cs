namespace Springwood.History;

/// <summary>How far a search has come, and what it could not search. Any thread may use it.</summary>
public sealed class SearchProgress
{
    private const int MostGaps = 20;

    private readonly Lock _lock = new();
    private readonly List<string> _gaps = [];
    private long _done;
    private long _total;
    private long _oldestWanted;

    /// <summary>
    /// The share of the expected work that is done, from 0 to 1; null while no source has said how much there is.
    /// </summary>
    public double? Share => Interlocked.Read(ref _total) is > 0 and var total
        ? Math.Min(1, (double)Interlocked.Read(ref _done) / total)
        : null;

    /// <summary>Why the results may not be whole: the first 20 reasons.</summary>
    public IReadOnlyList<string> Gaps
    {
        get
        {
            lock (_lock)
            {
                return [.. _gaps];
            }
        }
    }

    /// <summary>The caller has enough events that are newer than this, so a source may stop when it gets to older ones.</summary>
    public DateTimeOffset OldestWanted
    {
        get => new(Interlocked.Read(ref _oldestWanted), TimeSpan.Zero);
        internal set => Interlocked.Exchange(ref _oldestWanted, value.UtcTicks);
    }

    internal long Done => Interlocked.Read(ref _done);

    /// <summary>Adds to the work that is expected, in any measure, such as bytes.</summary>
    public void Expect(long amount) => Interlocked.Add(ref _total, amount);

    /// <summary>Adds to the work that is done.</summary>
    public void Advance(long amount) => Interlocked.Add(ref _done, amount);

    /// <summary>Says, in a sentence for the user, that something could not be searched.</summary>
    public void AddGap(string reason)
    {
        lock (_lock)
        {
            if (_gaps.Count < MostGaps && !_gaps.Contains(reason))
            {
                _gaps.Add(reason);
            }
        }
    }
}
