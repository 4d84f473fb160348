namespace Springwood.Logging.Shipping;

/// <summary>A store under a lock, and each way in which callers and the sender wait for one another.</summary>
internal sealed class DeliveryQueue(IRecordStore first, DeliverySettings settings)
{
    private const int RecheckMilliseconds = 50;

    // What a store adds to a record, at most.
    private const int Overhead = 64;

    // A batch leaves early when it takes this share of a small store, since waiting would then cost events.
    private const int EarlyShare = 4;

    private static readonly TimeSpan LongestPauseWhenClosed = TimeSpan.FromMilliseconds(250);

    private readonly object _gate = new();
    private readonly int _fullCount = Math.Min(settings.BatchSize, Math.Max(settings.QueueSize / EarlyShare, 1));
    private volatile IRecordStore _store = first;
    private int _newCount;
    private long _newBytes;
    private bool _isBatchDue = true;
    private bool _isFlushWanted;
    private bool _isClosed;
    private bool _isAbandoned;
    private volatile bool _isStopped;
    private volatile bool _isReleaseAwaited;
    private int _failures;

    // The first goes back when records are to be sent again. The second does not, so that each is counted once.
    private long _sent = first.Start;
    private long _counted = first.Start;

    public IRecordStore Store => _store;

    public bool IsStopped => _isStopped;

    /// <summary>Whether the sender should end its connection, to learn that the server has read all.</summary>
    public bool IsReleaseAwaited => _isReleaseAwaited;

    /// <summary>Whether a record of this length could ever be added.</summary>
    public bool CanTake(int length) => !Volatile.Read(ref _isClosed) && length + Overhead <= _store.Capacity;

    /// <summary>Adds a record, waiting for room for at most so long.</summary>
    public bool TryAdd(ReadOnlySpan<byte> record, TimeSpan patience)
    {
        lock (_gate)
        {
            Deadline? deadline = null;
            while (_isClosed || !_store.TryAdd(record))
            {
                deadline ??= RealTime.After(patience);
                MakeBatchDue();
                if (deadline.Value.HasPassed || !CanTake(record.Length))
                {
                    return false;
                }

                Monitor.Wait(_gate, deadline.Value.MillisecondsLeft);
            }

            _newCount++;
            _newBytes += record.Length;
            if (_newCount >= _fullCount || _newBytes >= Math.Min(RecordBatch.MostBytes, _store.Capacity / EarlyShare))
            {
                MakeBatchDue();
            }
            else if (_newCount == 1)
            {
                Monitor.PulseAll(_gate);
            }

            return true;
        }
    }

    /// <summary>Reads a batch once it is full or old enough. False if nothing came in the given time.</summary>
    public bool TryTake(RecordBatch batch, int mostRecords, TimeSpan patience)
    {
        batch.Clear();
        lock (_gate)
        {
            if (!_isStopped && _store.Next == _store.End)
            {
                BeginBatch(isDue: false);
                Monitor.Wait(_gate, patience);
            }

            if (_isStopped || _store.Next == _store.End)
            {
                return false;
            }

            var delay = RealTime.After(settings.BatchDelay);
            while (!_isBatchDue && !delay.HasPassed)
            {
                Monitor.Wait(_gate, delay.MillisecondsLeft);
            }

            if (_isStopped)
            {
                return false;
            }

            _store.Read(batch, mostRecords);
            batch.End = _store.Next;
            _isFlushWanted = false;
            BeginBatch(isDue: _store.Next != _store.End);
            return true;
        }
    }

    /// <summary>Reads the records after a position, and leaves the next batch as it would have been.</summary>
    public void Peek(RecordBatch batch, long position, int mostRecords)
    {
        batch.Clear();
        lock (_gate)
        {
            if (_isStopped)
            {
                return;
            }

            long next = _store.Next;
            try
            {
                _store.Next = position;
                _store.Read(batch, mostRecords);
                batch.End = _store.Next;
            }
            finally
            {
                _store.Next = next;
            }
        }
    }

    /// <summary>
    /// How many records of a sent batch, with those that were sent ahead of it, are still to be counted as written or dropped.
    /// </summary>
    public int Claim(RecordBatch batch, int sentAhead)
    {
        lock (_gate)
        {
            int count = _isAbandoned ? 0 : batch.CountAfter(_counted) + sentAhead;
            _counted = Math.Max(_counted, batch.End);
            return count;
        }
    }

    public void MarkSent(long position)
    {
        lock (_gate)
        {
            _sent = position;
            Monitor.PulseAll(_gate);
        }
    }

    public void Release(long position)
    {
        lock (_gate)
        {
            if (!_isAbandoned)
            {
                _store.Release(position);
                Monitor.PulseAll(_gate);
            }
        }
    }

    /// <summary>Makes the next batch begin with the oldest record that is not released.</summary>
    public void Rewind()
    {
        lock (_gate)
        {
            if (!_isAbandoned)
            {
                _sent = _store.Start;
                _store.Next = _store.Start;
                _isBatchDue = true;
            }
        }
    }

    /// <summary>
    /// Moves the unsent records from memory to a spool, behind those that it has, and returns how many did not fit. Only the
    /// sender calls this, between two batches.
    /// </summary>
    public int MoveTo(Spool spool)
    {
        lock (_gate)
        {
            if (_isAbandoned)
            {
                spool.Dispose();
                return 0;
            }

            var memory = (MemoryStore)_store;
            memory.Release(_counted);
            _store = spool;
            _sent = spool.Start;
            _counted = spool.Start;
            _isBatchDue = true;
            Monitor.PulseAll(_gate);
            return spool.TakeOver(memory);
        }
    }

    /// <summary>Waits after a failure. A flush ends the pause, unless the server has asked for it.</summary>
    public void Pause(TimeSpan length, bool isAskedFor)
    {
        lock (_gate)
        {
            _failures++;
            Monitor.PulseAll(_gate);
            bool isCutShort = _isClosed && !isAskedFor && length > LongestPauseWhenClosed;
            var end = RealTime.After(isCutShort ? LongestPauseWhenClosed : length);
            while (!_isStopped && (isAskedFor || !_isFlushWanted) && !end.HasPassed)
            {
                Monitor.Wait(_gate, end.MillisecondsLeft);
            }
        }
    }

    /// <summary>Waits until all that has been added so far is sent. False if it gave up.</summary>
    /// <param name="limit">The time in all after which it gives up.</param>
    /// <param name="patience">The time without progress after which it gives up.</param>
    /// <param name="patienceWhenDown">The same, once an attempt has failed.</param>
    public bool AwaitSent(TimeSpan limit, TimeSpan patience, TimeSpan patienceWhenDown)
    {
        lock (_gate)
        {
            var deadline = RealTime.After(limit);
            var store = _store;
            long target = store.End;
            var progress = new Progress(_sent, RealTime.Now, _failures);
            _isBatchDue = true;
            _isFlushWanted = true;
            Monitor.PulseAll(_gate);
            while (_sent < target || store != _store)
            {
                if (store != _store || _sent > progress.Sent)
                {
                    target = store == _store ? target : _store.End;
                    store = _store;
                    progress = new Progress(_sent, RealTime.Now, _failures);
                    continue;
                }

                var allowed = _failures > progress.Failures ? patienceWhenDown : patience;
                if (_isStopped || deadline.HasPassed || RealTime.Now - progress.At >= allowed)
                {
                    return false;
                }

                Monitor.Wait(_gate, RecheckMilliseconds);
            }

            return true;
        }
    }

    /// <summary>Waits for at most so long until nothing that is sent is still kept to be sent again.</summary>
    public void AwaitReleased(TimeSpan limit)
    {
        lock (_gate)
        {
            _isReleaseAwaited = true;
            Monitor.PulseAll(_gate);
            var deadline = RealTime.After(limit);
            while (!_isStopped && _store.Start < _sent && !deadline.HasPassed)
            {
                Monitor.Wait(_gate, RecheckMilliseconds);
            }

            _isReleaseAwaited = false;
        }
    }

    /// <summary>Takes no more records.</summary>
    public void Close()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Hands out no more batches.</summary>
    public void Stop()
    {
        lock (_gate)
        {
            _isStopped = true;
            _isBatchDue = true;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Takes the store from a sender that may still be stuck in a call. In memory, only unsent records stay.</summary>
    public void Abandon()
    {
        lock (_gate)
        {
            _isAbandoned = true;
            (_store as MemoryStore)?.Release(_counted);
            _store.Dispose();
        }
    }

    private void BeginBatch(bool isDue)
    {
        _isBatchDue = isDue;
        _newCount = 0;
        _newBytes = 0;
    }

    private void MakeBatchDue()
    {
        if (!_isBatchDue)
        {
            _isBatchDue = true;
            Monitor.PulseAll(_gate);
        }
    }

    private readonly record struct Progress(long Sent, TimeSpan At, int Failures);
}
