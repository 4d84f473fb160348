using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Springwood.History;

/// <summary>
/// Searches 64 bytes at a time for a few words, and for escapes of their letters. Wherever a word's last seven bytes lie, they
/// cover one whole four-byte lane of a vector, so four comparisons of lanes find a long word. A short one is found by three of
/// its bytes.
/// </summary>
internal sealed class ProbedWords
{
    private const int LaneBytes = sizeof(uint);
    private const int ShortestLong = (2 * LaneBytes) - 1;
    private const int VectorBytes = 64;

    // A short word's probes read this far from the start of a vector.
    private const int Reach = VectorBytes + ShortestLong;

    private readonly byte[][] _long;
    private readonly byte[][] _short;
    private readonly uint[] _lanes;
    private readonly bool[] _alphabet;

    /// <param name="words">Words that have <see cref="Needles.CaseBit"/> set.</param>
    /// <param name="alphabet">The bytes whose escapes are hits.</param>
    public ProbedWords(List<byte[]> words, bool[] alphabet)
    {
        _alphabet = alphabet;
        _long = words.FindAll(word => word.Length >= ShortestLong).ToArray();
        _short = words.FindAll(word => word.Length < ShortestLong).ToArray();
        _lanes = new uint[_long.Length * LaneBytes];
        for (int i = 0; i < _lanes.Length; i++)
        {
            byte[] word = _long[i / LaneBytes];
            _lanes[i] = BitConverter.ToUInt32(word, word.Length - ShortestLong + (i % LaneBytes));
        }
    }

    /// <summary>A place in the first line that has a hit, or -1.</summary>
    public int IndexIn(ReadOnlySpan<byte> bytes)
    {
        int whole = Math.Max(0, bytes.Length - Reach) / VectorBytes * VectorBytes;
        int found = IndexBetween(bytes, 0, whole, ref MemoryMarshal.GetReference(bytes));
        if (found >= 0)
        {
            return found;
        }

        // The last bytes are probed in a copy that has room to read past them.
        Span<byte> padded = stackalloc byte[2 * (Reach + VectorBytes)];
        bytes[whole..].CopyTo(padded);
        return IndexBetween(bytes, whole, bytes.Length, ref padded[0]);
    }

    private static int DigitOf(byte hex) => hex <= '9' ? hex - '0' : (hex | Needles.CaseBit) - 'a' + 10;

    /// <summary><paramref name="probed"/> is the byte at <paramref name="start"/>, with room to read past the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int IndexBetween(ReadOnlySpan<byte> bytes, int start, int end, ref byte probed)
    {
        var caseBits = Vector512.Create(Needles.CaseBit);
        uint[] lanes = _lanes;
        byte[][] shortWords = _short;
        for (int at = start; at < end; at += VectorBytes)
        {
            ref byte here = ref Unsafe.Add(ref probed, at - start);
            var block = Vector512.LoadUnsafe(ref here);
            ulong marks = Vector512.Equals(block, Vector512.Create((byte)'\\')).ExtractMostSignificantBits();
            if (marks != 0)
            {
                marks &=
                    Vector512.Equals(Vector512.LoadUnsafe(ref here, 1), Vector512.Create((byte)'u')).ExtractMostSignificantBits();
            }

            block |= caseBits;
            foreach (byte[] word in shortWords)
            {
                var middle = Vector512.LoadUnsafe(ref here, (nuint)word.Length / 2) | caseBits;
                var last = Vector512.LoadUnsafe(ref here, (nuint)word.Length - 1) | caseBits;
                marks |= (Vector512.Equals(block, Vector512.Create(word[0]))
                    & Vector512.Equals(middle, Vector512.Create(word[word.Length / 2]))
                    & Vector512.Equals(last, Vector512.Create(word[^1]))).ExtractMostSignificantBits();
            }

            // A lane that is equal to a probe gives zero.
            var wide = block.AsUInt32();
            var least = Vector512<uint>.AllBitsSet;
            for (int i = 0; i < lanes.Length; i += LaneBytes)
            {
                ref uint lane = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(lanes), i);
                var first = Vector512.Min(wide ^ Vector512.Create(lane), wide ^ Vector512.Create(Unsafe.Add(ref lane, 1)));
                var second = Vector512.Min(
                    wide ^ Vector512.Create(Unsafe.Add(ref lane, 2)), wide ^ Vector512.Create(Unsafe.Add(ref lane, 3)));
                least = Vector512.Min(least, Vector512.Min(first, second));
            }

            ulong laneMarks = Vector512.Equals(least, Vector512<uint>.Zero).ExtractMostSignificantBits();
            if ((marks | laneMarks) != 0 && Confirm(bytes, at, marks, laneMarks) is >= 0 and int found)
            {
                return found;
            }
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Confirm(ReadOnlySpan<byte> bytes, int at, ulong marks, ulong laneMarks)
    {
        for (; laneMarks != 0; laneMarks &= laneMarks - 1)
        {
            marks |= 1UL << (BitOperations.TrailingZeroCount(laneMarks) * LaneBytes);
        }

        for (; marks != 0; marks &= marks - 1)
        {
            int place = at + BitOperations.TrailingZeroCount(marks);
            if (place < bytes.Length && (bytes[place] == '\\' ? IsEscapedLetter(bytes[place..]) : HasWord(bytes, place)))
            {
                return place;
            }
        }

        return -1;
    }

    private bool IsEscapedLetter(ReadOnlySpan<byte> bytes) =>
        bytes is [_, (byte)'u', (byte)'0', (byte)'0', >= (byte)'2' and <= (byte)'7' and var high, var low, ..]
        && _alphabet[(byte)((DigitOf(high) << 4) | DigitOf(low) | Needles.CaseBit)];

    private bool HasWord(ReadOnlySpan<byte> bytes, int place)
    {
        foreach (byte[] word in _short)
        {
            if (Needles.IsAt(bytes, place, word))
            {
                return true;
            }
        }

        foreach (byte[] word in _long)
        {
            for (int shift = 0; shift < LaneBytes; shift++)
            {
                if (Needles.IsAt(bytes, place - (word.Length - ShortestLong + shift), word))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
