namespace Springwood.Logging.Shipping;

/// <summary>
/// Tells a bad record from an outage, by sending one of the records behind it out of turn. It remembers those that the server
/// has taken, so that their turn does not repeat them.
/// </summary>
internal sealed class LookAhead(DeliveryQueue queue)
{
    private const int LongestStride = 1024;

    // For each record that was taken out of turn, by where it ends: whether the server then left it out.
    private readonly Dictionary<long, bool> _taken = [];
    private RecordBatch _candidate = new();
    private RecordBatch _lastTaken = new();
    private long _cursor;
    private int _stride = 1;
    private bool _hasWrapped;

    /// <summary>Whether the server takes a record that comes after a position. Each call tries another.</summary>
    public bool TrySendAfter(long position, Func<RecordBatch, SendResult> send)
    {
        _cursor = Math.Max(_cursor, position);
        if (!TryFindCandidate())
        {
            // The strides may have passed over good records. Once each has been tried, one that was taken vouches for the
            // server again, at the price of a repeat.
            bool hasTriedEach = _hasWrapped;
            _cursor = position;
            _stride = 1;
            _hasWrapped = true;
            return hasTriedEach && _lastTaken.End > position && send(_lastTaken).Outcome == SendOutcome.Accepted;
        }

        var result = send(_candidate);
        if (result.Outcome != SendOutcome.Accepted)
        {
            // Bad records tend to come in runs.
            _stride = _hasWrapped ? 1 : Math.Min(_stride * 2, LongestStride);
            return false;
        }

        _taken[_candidate.End] = result.Refused > 0;
        (_lastTaken, _candidate) = (_candidate, _lastTaken);
        _stride = 1;
        return true;
    }

    public void RemoveTakenFrom(RecordBatch batch)
    {
        if (_taken.Count > 0)
        {
            batch.RemoveAll(_taken.ContainsKey);
        }
    }

    /// <summary>Forgets the records up to a position, whose turn is over, and says how many of them were sent ahead.</summary>
    public (int Count, int Refused) Pass(long position)
    {
        int count = 0;
        int refused = 0;
        foreach (var (end, isRefused) in _taken)
        {
            if (end <= position)
            {
                _taken.Remove(end);
                count++;
                refused += isRefused ? 1 : 0;
            }
        }

        if (_taken.Count == 0)
        {
            _cursor = position;
            _stride = 1;
            _hasWrapped = false;
        }

        return (count, refused);
    }

    private bool TryFindCandidate()
    {
        do
        {
            queue.Peek(_candidate, _cursor, _stride);
            if (_candidate.Count == 0)
            {
                return false;
            }

            _cursor = _candidate.End;
            RemoveTakenFrom(_candidate);
        }
        while (_candidate.Count == 0);

        long last = _candidate.PositionOf(_candidate.Count - 1);
        _candidate.RemoveAll(end => end != last);
        _candidate.End = last;
        return true;
    }
}
