using System.Runtime.CompilerServices;

namespace Springwood.History;

/// <summary>
/// Words of which a wanted event has at least one, in any letter case. A word has only ASCII letters, digits and <c>-_.</c>,
/// which JSON writes as they are or as <c>\u00XX</c>. So bytes with no such word, and no such escape of one of its characters,
/// hold no wanted event. A hit proves nothing, and only says which event to parse.
/// </summary>
internal sealed class Needles
{
    /// <summary>
    /// Set in each byte before comparing, it makes capitals small. That it merges some other bytes is harmless.
    /// </summary>
    public const byte CaseBit = 0x20;

    private const int MostProbed = 8;

    private readonly ProbedWords _probed;
    private readonly SampledWords? _sampled;

    private Needles(List<byte[]> words)
    {
        var alphabet = new bool[byte.MaxValue + 1];
        foreach (byte[] word in words)
        {
            foreach (byte letter in word)
            {
                alphabet[letter] = true;
            }
        }

        // Probing costs more with each word, and sampling does not.
        if (words.Count > MostProbed)
        {
            _sampled = SampledWords.TakeLongOnes(words);
        }

        _probed = new ProbedWords(words, alphabet);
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

        return text.Substring(bestStart, bestLength);
    }

    /// <summary>Whether a word that has <see cref="CaseBit"/> set begins at a place, which may be outside the bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsAt(ReadOnlySpan<byte> bytes, int start, byte[] word)
    {
        if (start < 0 || start + word.Length > bytes.Length)
        {
            return false;
        }

        int same = 0;
        while (same < word.Length && (bytes[start + same] | CaseBit) == word[same])
        {
            same++;
        }

        return same == word.Length;
    }

    /// <summary>A place in the first line that has a hit, or -1.</summary>
    public int IndexIn(ReadOnlySpan<byte> bytes)
    {
        int probed = _probed.IndexIn(bytes);
        int sampled = _sampled?.IndexIn(probed < 0 ? bytes : bytes[..probed]) ?? -1;
        return sampled >= 0 ? sampled : probed;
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
}
