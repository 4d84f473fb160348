namespace Springwood.Logging.Diagnosis;

/// <summary>
/// The last events of some kind, numbered. A reader asks for what is new and copies one event at a time, so no reader, however
/// slow, can hold up a log call for longer than that.
/// </summary>
/// <param name="gate">The lock that a caller of <see cref="Add"/> holds.</param>
/// <param name="capacity">The most events.</param>
/// <param name="mostBytes">Their greatest weight together.</param>
/// <param name="onLeaving">Sees each event that is pushed out, with its weight.</param>
internal sealed class NumberedEvents(Lock gate, int capacity, long mostBytes, Action<LogEvent, int> onLeaving)
{
    private const int MostKeptBySlot = 1024;

    private readonly LogEvent?[] _ring = new LogEvent?[capacity];
    private readonly int[] _weights = new int[capacity];
    private long _first = 1;
    private long _next = 1;
    private long _bytes;

    /// <summary>The number of the newest event, or 0.</summary>
    public long Last => Interlocked.Read(ref _next) - 1;

    public long First => Interlocked.Read(ref _first);

    public void Add(LogEvent logEvent, int weight)
    {
        while (_first < _next && (_next - _first == capacity || _bytes + weight > mostBytes))
        {
            RemoveOldest();
        }

        var slot = _ring[_next % capacity] ??= new LogEvent();
        slot.CopyFrom(logEvent);
        slot.ForgetObjects();
        _weights[_next % capacity] = weight;
        _bytes += weight;
        _next++;
    }

    /// <summary>A copy of an event, or null if it is no longer held.</summary>
    public LogEvent? Find(long number)
    {
        lock (gate)
        {
            return number >= First && number <= Last ? _ring[number % capacity]!.Clone() : null;
        }
    }

    /// <summary>Copies of the events that are held now and have numbers in a range, oldest first.</summary>
    public List<LogEvent> CopyAll(long first = 1, long last = long.MaxValue)
    {
        List<LogEvent> copies = [];
        for (long number = Math.Max(first, First), end = Math.Min(last, Last); number <= end; number++)
        {
            if (Find(number) is { } copy)
            {
                copies.Add(copy);
            }
        }

        return copies;
    }

    private void RemoveOldest()
    {
        var oldest = _ring[_first % capacity]!;
        int weight = _weights[_first % capacity];
        onLeaving(oldest, weight);
        oldest.Reset();
        oldest.Shrink(MostKeptBySlot);
        _bytes -= weight;
        _first++;
    }
}
