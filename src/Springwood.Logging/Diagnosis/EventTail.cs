namespace Springwood.Logging.Diagnosis;

/// <summary>
/// The last events that an engine has written, numbered. A reader asks for what is new and copies one event at a time, so no
/// reader, however slow, can hold up a log call for longer than that.
/// </summary>
internal sealed class EventTail(int capacity)
{
    private const long MostBytes = 32 * 1024 * 1024;
    private const int MostKeptBySlot = 1024;
    private const int Heaviest = 16 * 1024;
    private const int LongestMessage = 4000;

    private readonly Lock _lock = new();
    private readonly LogEvent?[] _ring = new LogEvent?[capacity];
    private readonly int[] _weights = new int[capacity];
    private long _first = 1;
    private long _next = 1;
    private long _bytes;

    /// <summary>The number of the newest event, or 0.</summary>
    public long Last => Interlocked.Read(ref _next) - 1;

    public long First => Interlocked.Read(ref _first);

    public void Add(LogEvent logEvent)
    {
        var kept = logEvent;
        int weight = kept.Weigh();
        if (weight > Heaviest)
        {
            // Its context and its exception stay whole, and count.
            kept = Shorten(logEvent);
            weight = kept.Weigh();
        }

        lock (_lock)
        {
            while (_first < _next && (_next - _first == capacity || _bytes + weight > MostBytes))
            {
                RemoveOldest();
            }

            var slot = _ring[_next % capacity] ??= new LogEvent();
            slot.CopyFrom(kept);
            slot.ForgetObjects();
            _weights[_next % capacity] = weight;
            _bytes += weight;
            _next++;
        }
    }

    /// <summary>A copy of an event, or null if it is no longer held.</summary>
    public LogEvent? Find(long number)
    {
        lock (_lock)
        {
            return number >= First && number <= Last ? _ring[number % capacity]!.Clone() : null;
        }
    }

    private static LogEvent Shorten(LogEvent logEvent)
    {
        string message = logEvent.Message;
        message = message.Length <= LongestMessage ? message : $"{message.AsSpan(0, LongestMessage)}… [cut]";
        return new(
            logEvent.Timestamp,
            logEvent.Level,
            logEvent.LoggerName,
            message,
            logEvent.Context,
            logEvent.Exception,
            logEvent.ThreadName);
    }

    private void RemoveOldest()
    {
        var oldest = _ring[_first % capacity]!;
        oldest.Reset();
        oldest.Shrink(MostKeptBySlot);
        _bytes -= _weights[_first % capacity];
        _first++;
    }
}
