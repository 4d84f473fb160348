using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Springwood.History;

/// <summary>
/// Searches for any number of long words at one speed. It looks at eight bytes every few places, so close together that each word
/// covers one such sample whole, and knows all the samples that its words can give.
/// </summary>
internal sealed class SampledWords
{
    private const int SampleBytes = sizeof(ulong);
    private const int ShortestWord = 13;
    private const int LongestStride = 32;
    private const int HashBits = 16;
    private const ulong CaseBits = 0x0101010101010101UL * Needles.CaseBit;
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private readonly bool[] _hashes = new bool[1 << HashBits];
    private readonly Dictionary<long, List<(byte[] Word, int Offset)>> _samples = [];
    private readonly int _stride;

    private SampledWords(List<byte[]> words)
    {
        _stride = Math.Min(words.Min(word => word.Length) - SampleBytes + 1, LongestStride);
        foreach (byte[] word in words)
        {
            for (int offset = 0; offset < _stride; offset++)
            {
                ulong sample = MemoryMarshal.Read<ulong>(word.AsSpan(offset));
                _hashes[HashOf(sample)] = true;
                (CollectionsMarshal.GetValueRefOrAddDefault(_samples, (long)sample, out _) ??= []).Add((word, offset));
            }
        }
    }

    /// <summary>Removes the words that are long enough from a list of small-letter words; null if there is none.</summary>
    public static SampledWords? TakeLongOnes(List<byte[]> words)
    {
        var taken = words.FindAll(word => word.Length >= ShortestWord);
        words.RemoveAll(word => word.Length >= ShortestWord);
        return taken.Count == 0 ? null : new SampledWords(taken);
    }

    /// <summary>A place in the first line that has a word, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int IndexIn(ReadOnlySpan<byte> bytes)
    {
        ref byte first = ref MemoryMarshal.GetReference(bytes);
        bool[] hashes = _hashes;
        int stride = _stride;
        for (int at = 0; at <= bytes.Length - SampleBytes; at += stride)
        {
            ulong sample = Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref first, at)) | CaseBits;
            if (hashes[HashOf(sample)] && HasWordAround(bytes, at, sample))
            {
                return at;
            }
        }

        return -1;
    }

    private static int HashOf(ulong sample) => (int)((sample * GoldenRatio) >> (64 - HashBits));

    private bool HasWordAround(ReadOnlySpan<byte> bytes, int at, ulong sample)
    {
        if (!_samples.TryGetValue((long)sample, out var places))
        {
            return false;
        }

        foreach (var (word, offset) in places)
        {
            if (Needles.IsAt(bytes, at - offset, word))
            {
                return true;
            }
        }

        return false;
    }
}
