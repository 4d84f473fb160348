namespace Springwood.Logging.Diagnosis;

/// <summary>
/// Knows the ids of the work that has failed lately, and of the work whose events have been pushed out of memory. It keeps only
/// their hashes, and runs no user code, since its caller holds the tail's lock.
/// </summary>
internal sealed class FailedWork
{
    private const int MostIds = 4096;
    private const int LossSlots = 64 * 1024;

    // A connection or a worker may go on for days after one failure, and must not push out the others'.
    private const int MostEventsOfOne = 1000;

    private static readonly string[] UnitKeys = ["requestId", "runId", "messageId", "causeId"];

    private readonly Dictionary<int, Failure> _failures = [];
    private readonly Queue<int> _order = new();
    private readonly int[] _losses = new int[LossSlots];

    public void NoteFailure(LogEvent error)
    {
        foreach (int id in IdsOf(error, stackalloc int[UnitKeys.Length + 1]))
        {
            if (_failures.ContainsKey(id))
            {
                continue;
            }

            if (_order.Count == MostIds)
            {
                _failures.Remove(_order.Dequeue());
            }

            _failures[id] = new Failure { HasLoss = _losses[SlotOf(id)] == id };
            _order.Enqueue(id);
        }
    }

    /// <summary>Whether an event is of failed work, and that has room for it.</summary>
    public bool Keeps(LogEvent logEvent)
    {
        if (_failures.Count == 0)
        {
            return false;
        }

        bool keeps = false;
        foreach (int id in IdsOf(logEvent, stackalloc int[UnitKeys.Length + 1]))
        {
            if (_failures.TryGetValue(id, out var failure) && failure.Kept < MostEventsOfOne)
            {
                failure.Kept++;
                keeps = true;
            }
        }

        return keeps;
    }

    public void NoteLoss(LogEvent logEvent)
    {
        foreach (int id in IdsOf(logEvent, stackalloc int[UnitKeys.Length + 1]))
        {
            _losses[SlotOf(id)] = id;
            if (_failures.TryGetValue(id, out var failure))
            {
                failure.HasLoss = true;
            }
        }
    }

    public bool HasLostSomeOf(string text)
    {
        int id = text.GetHashCode(StringComparison.Ordinal);
        return _losses[SlotOf(id)] == id || _failures.GetValueOrDefault(id)?.HasLoss == true;
    }

    private static int SlotOf(int id) => id & (LossSlots - 1);

    private static Span<int> IdsOf(LogEvent logEvent, Span<int> room)
    {
        int count = 0;
        foreach (ref readonly var entry in logEvent.Context.Entries)
        {
            if (UnitKeys.AsSpan().Contains(entry.Key) && entry.Value is string or int or long or Guid)
            {
                room[count++] = entry.ToText().GetHashCode(StringComparison.Ordinal);
            }
        }

        // To ask for a trace's id makes its text, so it stands in only where there is no other.
        if (count == 0 && logEvent.TraceId is { } trace)
        {
            room[count++] = trace.GetHashCode(StringComparison.Ordinal);
        }

        return room[..count];
    }

    private sealed class Failure
    {
        public int Kept { get; set; }

        public bool HasLoss { get; set; }
    }
}
