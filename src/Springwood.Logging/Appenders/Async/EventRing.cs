using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Springwood.Logging.Appenders;

/// <summary>
/// A bounded queue of reused events, for many writers and one reader, without locks. Each event has a position that counts up for
/// good. A writer claims one, fills its slot and then stamps it; the reader frees slots in strides, so that writers seldom find
/// the line of memory that says so changed.
/// </summary>
internal sealed class EventRing
{
    private const int MostMadeAhead = 64 * 1024;
    private const long ClosedBit = 1L << 62;
    private const int EmptySlotBytes = 512;
    private const int MostKeptBySlot = 4096;

    private readonly Slot[] _slots;
    private readonly long _mostBytes;
    private readonly int _keptBySlot;
    private readonly long _lightWeight;
    private Positions _at;

    /// <param name="capacity">The most events.</param>
    /// <param name="mostBytes">The most bytes of those, and of the buffers that empty slots keep for reuse.</param>
    public EventRing(int capacity, long mostBytes)
    {
        // More events than these would not fit, and each slot that is used once keeps its empty event.
        _slots = new Slot[BitOperations.RoundUpToPowerOf2((uint)Math.Min(capacity, mostBytes / EmptySlotBytes))];
        _keptBySlot = (int)Math.Min(MostKeptBySlot, mostBytes / 4 / _slots.Length);

        // A ring full of light events takes a quarter of the bytes, so only heavier ones need be added up.
        _lightWeight = mostBytes / 4 / _slots.Length;
        _mostBytes = mostBytes - (mostBytes / 4);
        foreach (ref var slot in _slots.AsSpan(0, Math.Min(_slots.Length, MostMadeAhead)))
        {
            slot.Event = new LogEvent();
        }
    }

    /// <summary>How many events were ever added.</summary>
    public long Added => Volatile.Read(ref _at.Claimed) & ~ClosedBit;

    /// <summary>How many events the reader has taken.</summary>
    public long Taken => Volatile.Read(ref _at.Taken);

    public bool IsClosed => Volatile.Read(ref _at.Claimed) >= ClosedBit;

    /// <summary>Whether <see cref="TryTake"/> would succeed.</summary>
    public bool HasNext => Volatile.Read(ref _slots[_at.Taken & (_slots.Length - 1)].Stamp) == _at.Taken + 1;

    public bool HasRoom(int limit, int weight) => HasRoom(Volatile.Read(ref _at.Claimed), limit, weight);

    /// <summary>
    /// Adds a copy and returns its position, or -1 if <paramref name="limit"/> events wait, their bytes are too many, or the ring
    /// is closed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long TryAdd(LogEvent logEvent, int weight, int limit)
    {
        long position;
        do
        {
            position = Volatile.Read(ref _at.Claimed);
            if (!HasRoom(position, limit, weight))
            {
                return -1;
            }
        }
        while (Interlocked.CompareExchange(ref _at.Claimed, position + 1, position) != position);

        if (weight > _lightWeight)
        {
            Interlocked.Add(ref _at.ClaimedBytes, weight);
        }

        ref var slot = ref _slots[position & (_slots.Length - 1)];
        slot.Weight = weight;
        try
        {
            (slot.Event ??= new LogEvent()).CopyFrom(logEvent);
        }
        finally
        {
            // A slot without its stamp would hold up the reader for good.
            Volatile.Write(ref slot.Stamp, position + 1);
        }

        return position;
    }

    /// <summary>Copies the next event into an empty one. Its slot is not free until <see cref="Free"/>.</summary>
    public bool TryTake(LogEvent into)
    {
        long position = _at.Taken;
        ref var slot = ref _slots[position & (_slots.Length - 1)];
        if (Volatile.Read(ref slot.Stamp) != position + 1)
        {
            return false;
        }

        if (slot.Event is { } taken)
        {
            into.CopyFrom(taken);
            taken.Reset();
            taken.Shrink(_keptBySlot);
        }

        _at.TakenBytes += slot.Weight > _lightWeight ? slot.Weight : 0;
        Volatile.Write(ref _at.Taken, position + 1);
        return true;
    }

    public void Free()
    {
        Volatile.Write(ref _at.FreedBytes, _at.TakenBytes);
        Interlocked.Exchange(ref _at.Freed, _at.Taken);
    }

    /// <summary>From now on the ring looks full to every writer.</summary>
    public void Close() => Interlocked.Or(ref _at.Claimed, ClosedBit);

    // An event that is heavier than the limit passes through an empty ring.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasRoom(long claimed, int limit, int weight)
    {
        long waiting = claimed - Volatile.Read(ref _at.Freed);
        return waiting < Math.Min(limit, _slots.Length) && (weight <= _lightWeight || waiting == 0
            || Volatile.Read(ref _at.ClaimedBytes) - Volatile.Read(ref _at.FreedBytes) + weight <= _mostBytes);
    }

    private struct Slot
    {
        public long Stamp;
        public int Weight;
        public LogEvent? Event;
    }

    /// <summary>Each pair on a cache line of its own.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 512)]
    private struct Positions
    {
        [FieldOffset(128)]
        public long Claimed;

        [FieldOffset(136)]
        public long ClaimedBytes;

        [FieldOffset(256)]
        public long Freed;

        [FieldOffset(264)]
        public long FreedBytes;

        [FieldOffset(384)]
        public long Taken;

        [FieldOffset(392)]
        public long TakenBytes;
    }
}
