namespace Springwood.History;

/// <summary>
/// One log, cut into parts, and the order in which they are searched. A plain file goes from its end to its start, and an archive
/// from its start, with its parts made as they turn up. The queue's lock guards it.
/// </summary>
internal sealed class LogParts(LogText text, int rank)
{
    private readonly List<LogPart> _parts = [];
    private int _next;
    private long _partBytes;

    public LogText Text => text;

    /// <summary>Its place among the logs, from the newest.</summary>
    public int Rank => rank;

    /// <summary>The time of its first event in ticks, or 0.</summary>
    public long FirstTicks { get; set; }

    public FileProblem? Problem { get; set; }

    /// <summary>Whether a look at its start has been taken, or is being taken.</summary>
    public bool IsOpened { get; set; }

    /// <summary>How many threads are at work on it.</summary>
    public int Readers { get; set; }

    /// <param name="partBytes">The size of a part, or null if the log cannot be cut.</param>
    public void Cut(int? partBytes)
    {
        _partBytes = partBytes ?? long.MaxValue;
        do
        {
            AddPart();
        }
        while (text.IsPlain && _parts[^1].End < text.File!.Length);

        _next = _parts.Count - 1;
    }

    /// <summary>The next part that has not been searched for all that is wanted, or null.</summary>
    public LogPart? Next(int wanted)
    {
        int step = text.IsPlain ? _parts.Count - 1 : 1;
        for (int tried = 0; tried < _parts.Count; tried++)
        {
            var part = _parts[_next];
            if (!part.IsBusy && part.Searched < wanted)
            {
                return part;
            }

            _next = (_next + step) % _parts.Count;
        }

        return null;
    }

    /// <summary>Notes that an archive goes on after a part.</summary>
    public void GoOnAfter(LogPart part)
    {
        if (!text.IsPlain && part.Index == _parts.Count - 1)
        {
            AddPart();
        }
    }

    /// <summary>Goes back to the neighbour that was searched before a part.</summary>
    public void StepBackFrom(LogPart part) => _next = Math.Clamp(part.Index + (text.IsPlain ? 1 : -1), 0, _parts.Count - 1);

    public ScanCounts Total()
    {
        var total = new ScanCounts();
        foreach (var part in _parts)
        {
            total.Add(part.Counts ?? new ScanCounts());
        }

        return total;
    }

    private void AddPart()
    {
        long start = _parts.Count == 0 ? 0 : _parts[^1].End;
        _parts.Add(new LogPart(this, _parts.Count, start, start + _partBytes));
    }
}
