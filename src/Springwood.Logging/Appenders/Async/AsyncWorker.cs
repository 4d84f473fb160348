using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Springwood.Logging.Appenders;

/// <summary>The thread that empties a ring into appenders, in batches, and the ways to wait for it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The event makes no handle, and a late caller may still set it.")]
internal sealed class AsyncWorker
{
    private const int LongestBatch = 4096;
    private const int LongestStride = 64;
    private const int NapsBeforeSleep = 100;
    private const int RecheckMilliseconds = 20;

    [ThreadStatic]
    private static bool t_isWorker;

    private readonly EventRing _ring;
    private readonly AppenderRunner _owner;
    private readonly int _stride;
    private readonly int _napBacklog;
    private readonly ManualResetEventSlim _alarm = new(false, spinCount: 0);
    private readonly object _gate = new();

    private volatile Thread? _thread;

    // The appender that the worker is calling. Whoever takes it out owns the ring from then on.
    private AppenderRunner? _calling;

    // The position whose caller must wake the worker.
    private long _wakeAt = long.MaxValue;
    private volatile int _waiters;
    private volatile bool _isAbandoned;

    // Under the gate: the events that are counted, and the last progress that a waiter saw.
    private long _settled;
    private long _seenProgress = -1;
    private TimeSpan _seenAt;
    private long _stalledAt = -1;

    public AsyncWorker(AppenderRunner owner, EventRing ring, int capacity)
    {
        _owner = owner;
        _ring = ring;
        _stride = Math.Clamp(capacity / 128, 1, LongestStride);
        _napBacklog = capacity / 8;
        Background.Run(owner.Name, Run);
    }

    /// <summary>Whether this thread is the worker of any asynchronous appender.</summary>
    public static bool IsAnyCurrent => t_isWorker;

    public bool IsCurrent => Thread.CurrentThread == _thread;

    /// <summary>Whether a wait has ended for want of progress, and there has been none since.</summary>
    public bool IsStalled => Volatile.Read(ref _stalledAt) == Progress;

    private long Progress => _ring.Taken + Volatile.Read(ref _settled);

    /// <summary>
    /// Follows each addition. Waking a thread takes microseconds, so while events keep coming the worker polls instead.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Notify(long position)
    {
        if (position >= Volatile.Read(ref _wakeAt))
        {
            Wake();
        }
    }

    /// <summary>
    /// Waits until fewer than <paramref name="limit"/> events are queued. False if it gave up, or the ring is closed.
    /// </summary>
    public bool AwaitRoom(int limit, int weight, TimeSpan patience) =>
        Await((limit, weight), static (self, room) => self._ring.HasRoom(room.limit, room.weight) || self._ring.IsClosed,
            patience, TimeSpan.MaxValue) && !_ring.IsClosed;

    /// <summary>Waits until so many events are written.</summary>
    /// <param name="count">The number of events since the start.</param>
    /// <param name="patience">The time without progress after which it gives up.</param>
    /// <param name="limit">The time in all after which it gives up.</param>
    public bool AwaitWritten(long count, TimeSpan patience, TimeSpan limit) =>
        Await(count, static (self, n) => self._settled >= n, patience, limit);

    /// <summary>Ends the thread once the closed ring is empty. Returns how many events it gave up on.</summary>
    public long Stop(TimeSpan patience, TimeSpan limit)
    {
        _isAbandoned = !AwaitWritten(_ring.Added, patience, limit);
        Wake();
        lock (_gate)
        {
            Settle(_ring.Taken);
            long lost = _ring.Added - _settled;
            _settled += lost;
            _owner.Health.CountDropped(lost);
            return lost;
        }
    }

    /// <summary>Goes on with a new thread if this one hangs in an appender that it no longer writes to.</summary>
    public void LeaveBehind(AppenderRunner hung)
    {
        if (Interlocked.CompareExchange(ref _calling, null, hung) == hung)
        {
            Background.Run(_owner.Name, Run);
        }
    }

    private void Wake()
    {
        Volatile.Write(ref _wakeAt, long.MaxValue);
        _alarm.Set();
    }

    private bool Await<T>(T argument, Func<AsyncWorker, T, bool> isDone, TimeSpan patience, TimeSpan limit)
    {
        if (IsCurrent)
        {
            return false;
        }

        var deadline = RealTime.After(limit);
        Wake();
        lock (_gate)
        {
            for (long progress = Progress; !isDone(this, argument); progress = Progress)
            {
                if (progress != _seenProgress)
                {
                    _seenProgress = progress;
                    _seenAt = RealTime.Now;
                }

                if (RealTime.Now - _seenAt >= patience)
                {
                    Volatile.Write(ref _stalledAt, progress);
                    return false;
                }

                if (deadline.HasPassed)
                {
                    return false;
                }

                Interlocked.Increment(ref _waiters);
                if (!isDone(this, argument))
                {
                    Monitor.Wait(_gate, RecheckMilliseconds);
                }

                Interlocked.Decrement(ref _waiters);
            }

            return true;
        }
    }

    private void Run()
    {
        t_isWorker = true;
        _thread = Thread.CurrentThread;
        _ring.Free();

        // Events are copied out of the ring into this one, whose buffer stays in the cache.
        var current = new LogEvent();
        for (int naps = 0; !_isAbandoned && !(_ring.IsClosed && _ring.Taken == _ring.Added);)
        {
            long taken = _ring.Taken;
            if (!WriteBatch(current))
            {
                return;
            }

            naps = _ring.Taken > taken ? 0 : naps + 1;
            Rest(sleeps: naps > NapsBeforeSleep);
        }
    }

    /// <summary>False if this thread has been left behind.</summary>
    private bool WriteBatch(LogEvent current)
    {
        int count = 0;

        // A reload may exchange them. Each batch ends in the appenders in which it began.
        var targets = _owner.Children;
        while (count < LongestBatch && !_isAbandoned && targets == _owner.Children && _ring.TryTake(current))
        {
            if (++count % _stride == 0)
            {
                Free();
            }

            if (!Call(targets, current))
            {
                return false;
            }

            current.Reset();
        }

        if (count > 0 || _settled < _ring.Taken)
        {
            _ring.Free();
            if (!Call(targets, null))
            {
                return false;
            }

            lock (_gate)
            {
                Settle(_ring.Taken);
                Monitor.PulseAll(_gate);
            }
        }

        return true;
    }

    /// <summary>
    /// Gives each target an event, or with none ends their batch. False if this thread was left behind meanwhile.
    /// </summary>
    private bool Call(AppenderRunner[] targets, LogEvent? logEvent)
    {
        bool ownsRing = true;
        foreach (var target in targets)
        {
            if (ownsRing)
            {
                Volatile.Write(ref _calling, target);
            }

            if (logEvent is null)
            {
                target.EndBatch();
            }
            else
            {
                target.Submit(logEvent, inBatch: ownsRing);
            }

            ownsRing = ownsRing && Interlocked.CompareExchange(ref _calling, null, target) == target;
        }

        return ownsRing;
    }

    // Callers who wait for room are woken once there is plenty, or each would go back to sleep after one event.
    private void Free()
    {
        _ring.Free();
        if (_waiters > 0 && _ring.HasRoom(_napBacklog * 4, 0))
        {
            lock (_gate)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    private void Settle(long count)
    {
        if (count > _settled)
        {
            _owner.Health.CountWritten(count - _settled);
            Volatile.Write(ref _settled, count);
        }
    }

    private void Rest(bool sleeps)
    {
        // A caller claims its position and then reads _wakeAt; this writes _wakeAt and then reads the claims. One sees the other.
        long wakeAt = _ring.Taken + (sleeps ? 0 : _napBacklog);
        _alarm.Reset();
        Interlocked.Exchange(ref _wakeAt, wakeAt);
        long added = _ring.Added;
        if (added > wakeAt || _ring.IsClosed || (_waiters > 0 && added > _ring.Taken))
        {
            // If nothing can be taken, a caller is between its claim and its stamp, and may need this core.
            if (!_ring.HasNext)
            {
                Thread.Yield();
            }
        }
        else
        {
            _alarm.Wait(sleeps ? Timeout.Infinite : 1);
        }

        Volatile.Write(ref _wakeAt, long.MaxValue);
    }
}
