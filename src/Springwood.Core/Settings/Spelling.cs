namespace Springwood;

/// <summary>Finds the name that a misspelt word was meant to be, for "Did you mean" hints.</summary>
internal static class Spelling
{
    private const int MaxLength = 256;
    private const int MaxNames = 2_000;
    private const int LongestQuote = 200;

    /// <summary>A user's text in quotes for a message, cut if it is long.</summary>
    public static string Quote(string text) => text.Length <= LongestQuote ? $"\"{text}\"" : $"\"{text[..LongestQuote]}…\"";

    /// <summary>The name fewest edits away, ignoring case, or null when none is near enough to be a slip.</summary>
    public static string? Nearest(string word, IEnumerable<string> names)
    {
        if (word.Length is 0 or > MaxLength)
        {
            return null;
        }

        var allowed = word.Length <= 2 ? 1 : Math.Max(2, word.Length / 3);
        string? best = null;
        var bestScore = (Edits: allowed + 1, Gap: 0);
        foreach (var name in names.Take(MaxNames))
        {
            var gap = Math.Abs(name.Length - word.Length);
            if (gap > allowed)
            {
                continue;
            }

            var score = (Distance(word, name), gap);
            if (score.CompareTo(bestScore) < 0)
            {
                best = name;
                bestScore = score;
            }
        }

        return best;
    }

    // Insertions, deletions, substitutions and swaps of neighbours each count one.
    private static int Distance(string a, string b)
    {
        var older = new int[b.Length + 1];
        var previous = Enumerable.Range(0, b.Length + 1).ToArray();
        var current = new int[b.Length + 1];
        for (var i = 1; i <= a.Length; i++)
        {
            current[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                var edits = Math.Min(previous[j], current[j - 1]) + 1;
                edits = Math.Min(edits, previous[j - 1] + (Same(a[i - 1], b[j - 1]) ? 0 : 1));
                if (i > 1 && j > 1 && Same(a[i - 1], b[j - 2]) && Same(a[i - 2], b[j - 1]))
                {
                    edits = Math.Min(edits, older[j - 2] + 1);
                }

                current[j] = edits;
            }

            (older, previous, current) = (previous, current, older);
        }

        return previous[b.Length];
    }

    private static bool Same(char a, char b) => char.ToUpperInvariant(a) == char.ToUpperInvariant(b);
}
