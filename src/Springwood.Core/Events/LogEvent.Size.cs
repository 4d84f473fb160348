using System.Runtime.CompilerServices;
using Springwood.Values;

namespace Springwood;

public sealed partial class LogEvent
{
    private const int UsualWeight = 512;
    private const int UsualWeightOfException = 4096;
    private const int MostIdleArguments = 64;

    // The characters of the arguments so far.
    private long _size;

    /// <summary>The bytes of its buffers beyond those of a new event, which stay when it is reused.</summary>
    internal int SpareBytes => (_store?.Capacity ?? 0) + ((_values.Length - UsualArguments) * Unsafe.SizeOf<LogValue>());

    /// <summary>The characters that the next argument may take.</summary>
    private int Room => (int)Math.Max(SizeLimit.OfEvent - _size, 0);

    /// <summary>
    /// Roughly the bytes that a copy of this event keeps alive. A copy made afterwards has each large object, in an argument or
    /// the context, only as its text. This runs the user code of an ordinary call, so that copying, under a lock, runs none.
    /// </summary>
    internal int Weigh()
    {
        long weight = UsualWeight + (long)Context.Weigh() + (Interpolated is null ? sizeof(char) * (long)PlainText.Length : 0);
        weight += Exception is null ? 0 : Math.Max(ObjectSize.Of(Exception), UsualWeightOfException);
        int count = ArgumentCount;
        foreach (ref var value in _values.AsSpan(0, count))
        {
            weight += value.Reference is null ? 0 : WeighReference(ref value);
        }

        weight += Math.Max(count - UsualArguments, 0) * (long)Unsafe.SizeOf<LogValue>();

        // A copy's store has room for 512 bytes at least.
        weight += _store is { Length: > 0 } store ? Math.Max(store.Length, 512) : 0;
        return (int)Math.Min(weight, int.MaxValue);
    }

    /// <summary>Leaves each object only as its text, in a copy that is kept for long.</summary>
    internal void ForgetObjects()
    {
        _origins = null;
        foreach (ref var value in _values.AsSpan(0, _count))
        {
            if (value.Kind >= ValueKind.Text)
            {
                value.Reference = null;
            }
        }
    }

    /// <summary>Lets an empty event give up the room that a long one has left it with, if that is over so many bytes.</summary>
    internal void Shrink(int mostKept)
    {
        if (SpareBytes > mostKept)
        {
            _store = null;
            DropArgumentLists();
        }
    }

    /// <summary>Makes an empty event small while it waits in its thread's pool.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Idle()
    {
        _store?.Idle();
        _scratch?.Idle();
        if (_values.Length > MostIdleArguments)
        {
            DropArgumentLists();
        }
    }

    private static long WeighReference(ref LogValue value)
    {
        if (value.Kind == ValueKind.String)
        {
            return sizeof(char) * (long)((string)value.Reference!).Length;
        }

        int? size = value.IsLarge ? null : ObjectSize.OfSmall(value.Reference!);
        value.IsLarge = size is null;
        return size ?? 0;
    }

    private void DropArgumentLists()
    {
        _stateNames = null;
        if (_values.Length > UsualArguments)
        {
            _values = new LogValue[UsualArguments];
        }
    }
}
