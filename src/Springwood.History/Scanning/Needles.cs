using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Springwood.History;

/// <summary>
/// Words of which a wanted event has at least one, in any letter case. A word has only ASCII letters, digits and <c>-_.</c>, which
/// JSON writes as they are or as <c>\u00XX</c>. So bytes with no such word, and no such escape of one of its characters, hold no
/// wanted event. A hit proves nothing, and only says which event to parse.
/// </summary>
internal sealed class Needles
{
    /// <summary>Set in each byte before comparing, it makes capitals small. It also merges some other bytes, which is harmless.</summary>
    public const byte CaseBit = 0x20;

    private const int LongestWord = 32;
    private const int MostProbed = 4;
    private const int EscapeLength = 6;

    private readonly Probe[] _probes;
    private readonly SampledWords? _sampled;
    private readonly bool[] _alphabet = new bool[byte.MaxValue + 1];

    private Needles(List<byte[]> words)
    {
        foreach (byte[] word in words)
        {
            foreach (byte letter in word)
            {
                _alphabet[letter] = true;
            }
        }

        // Probing costs more with each word, and sampling does not.
        if (words.Count > MostProbed)
        {
            _sampled = SampledWords.TakeLongOnes(words);
        }

        _probes = new Probe[words.Count];
        for (int i = 0; i < _probes.Length; i++)
        {
            _probes[i] = new Probe(words[i]);
        }
    }

    /// <summary>The needles for events that have one of these texts, or null if one of them has no word.</summary>
    public static Needles? ForAny(IReadOnlyList<string> texts)
    {
        var words = new List<byte[]>();
        var seen = new HashSet<string>();
        for (int i = 0; i < texts.Count; i++)
        {
            string word = WordOf(texts[i]);
            if (word.Length == 0)
            {
                return null;
            }

            if (seen.Add(word))
            {
                words.Add(Fold(word));
            }
        }

        return new Needles(words);
    }

    /// <summary>The longest word of a text, which may be empty.</summary>
    public static string WordOf(string text)
    {
        int bestStart = 0;
        int bestLength = 0;
        for (int start = 0, end = 0; end < text.Length; end++)
        {
            if (!char.IsAsciiLetterOrDigit(text[end]) && text[end] is not ('-' or '_' or '.'))
            {
                start = end + 1;
            }
            else if (end + 1 - start > bestLength)
            {
                bestStart = start;
                bestLength = end + 1 - start;
            }
        }

        return text.Substring(bestStart, Math.Min(bestLength, LongestWord));
    }

    /// <summary>A place in the first line that has a hit, or -1.</summary>
    public int IndexIn(ReadOnlySpan<byte> bytes)
    {
        int probed = IndexOfProbed(bytes);
        int sampled = _sampled?.IndexIn(probed < 0 ? bytes : bytes[..probed]) ?? -1;
        return sampled >= 0 ? sampled : probed;
    }

    /// <summary>Whether bytes begin with a word that has <see cref="CaseBit"/> set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool BeginsWith(ReadOnlySpan<byte> bytes, byte[] word)
    {
        int same = 0;
        while (same < word.Length && same < bytes.Length && (bytes[same] | CaseBit) == word[same])
        {
            same++;
        }

        return same == word.Length;
    }

    private static byte[] Fold(string word)
    {
        var folded = new byte[word.Length];
        for (int i = 0; i < folded.Length; i++)
        {
            folded[i] = (byte)(word[i] | CaseBit);
        }

        return folded;
    }

    private static int DigitOf(byte hex) => hex <= '9' ? hex - '0' : (hex | CaseBit) - 'a' + 10;

    private int IndexOfProbed(ReadOnlySpan<byte> bytes)
    {
        // The vectors read past the place that they test, so the last bytes are tested in a copy that has room for that.
        const int Reach = 64 + LongestWord;
        int found = IndexBefore(bytes, bytes.Length - Reach);
        if (found >= 0)
        {
            return found;
        }

        int rest = Math.Min(bytes.Length, Reach);
        Span<byte> padded = stackalloc byte[2 * Reach];
        bytes[^rest..].CopyTo(padded);
        found = IndexBefore(padded, rest);
        return found < 0 ? -1 : bytes.Length - rest + found;
    }

    /// <summary>The caller sees to it that a vector and a word fit after <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int IndexBefore(ReadOnlySpan<byte> bytes, int end)
    {
        ref byte first = ref MemoryMarshal.GetReference(bytes);
        var caseBits = Vector512.Create(CaseBit);
        var probes = _probes;
        for (int at = 0; at < end; at += Vector512<byte>.Count)
        {
            ref byte here = ref Unsafe.Add(ref first, at);
            var block = Vector512.LoadUnsafe(ref here);
            var marks = Vector512.Equals(block, Vector512.Create((byte)'\\'))
                & Vector512.Equals(Vector512.LoadUnsafe(ref here, 1), Vector512.Create((byte)'u'));
            block |= caseBits;
            foreach (var probe in probes)
            {
                marks |= Vector512.Equals(block, probe.First)
                    & Vector512.Equals(Vector512.LoadUnsafe(ref here, probe.MiddleOffset) | caseBits, probe.Middle)
                    & Vector512.Equals(Vector512.LoadUnsafe(ref here, probe.LastOffset) | caseBits, probe.Last);
            }

            for (ulong bits = marks.ExtractMostSignificantBits(); bits != 0; bits &= bits - 1)
            {
                int place = at + BitOperations.TrailingZeroCount(bits);
                if (IsHit(bytes[place..]))
                {
                    return place;
                }
            }
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsHit(ReadOnlySpan<byte> bytes)
    {
        if (bytes[0] == '\\')
        {
            return bytes[..EscapeLength] is [_, _, (byte)'0', (byte)'0', >= (byte)'2' and <= (byte)'7', _]
                && _alphabet[(byte)((DigitOf(bytes[4]) << 4) | DigitOf(bytes[5]) | CaseBit)];
        }

        foreach (var probe in _probes)
        {
            if (BeginsWith(bytes, probe.Word))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Three bytes of a word, which are compared at 64 places at once.</summary>
    private sealed class Probe(byte[] word)
    {
        public readonly byte[] Word = word;
        public readonly nuint MiddleOffset = (nuint)(word.Length / 2);
        public readonly nuint LastOffset = (nuint)(word.Length - 1);
        public readonly Vector512<byte> First = Vector512.Create(word[0]);
        public readonly Vector512<byte> Middle = Vector512.Create(word[word.Length / 2]);
        public readonly Vector512<byte> Last = Vector512.Create(word[^1]);
    }
}
