namespace Springwood.Logging.Shipping;

/// <summary>The batches that are sent but still stored, in case the server turns out not to have read them.</summary>
internal sealed class SentBatches(DeliveryQueue queue, DeliverySettings settings)
{
    // More than the socket buffers of both ends hold.
    private const long MostBytes = 16 * 1024 * 1024;

    // They may take this share of the store, and must leave the rest to new events.
    private const int Share = 4;

    private readonly Queue<(long End, int Count, int Bytes, TimeSpan SentAt)> _batches = [];
    private long _bytes;
    private long _count;

    public bool IsEmpty => _batches.Count == 0;

    public void Add(RecordBatch batch)
    {
        _batches.Enqueue((batch.End, batch.Count, batch.Payloads.Length, RealTime.Now));
        _bytes += batch.Payloads.Length;
        _count += batch.Count;
    }

    /// <summary>Releases those that were sent by a time, and those that take too much room. True if there were any.</summary>
    public bool Release(TimeSpan sentBy)
    {
        long mostBytes = Math.Min(MostBytes, queue.Store.Capacity / Share);
        long mostRecords = queue.Store is MemoryStore ? settings.QueueSize / Share : long.MaxValue;
        int before = _batches.Count;
        while (_batches.TryPeek(out var sent) && (sent.SentAt <= sentBy || _bytes > mostBytes || _count > mostRecords))
        {
            _batches.Dequeue();
            _bytes -= sent.Bytes;
            _count -= sent.Count;
            queue.Release(sent.End);
        }

        return _batches.Count < before;
    }

    public void Forget()
    {
        _batches.Clear();
        _bytes = 0;
        _count = 0;
    }
}
