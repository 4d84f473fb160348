namespace Springwood.Logging.Layouts;

/// <summary>Shortens text to a limit, between characters, and with a marker that counts towards the limit.</summary>
internal static class Cutting
{
    public const string Marker = "...[cut]";
    public const int ShortestText = 32;
    public const int LongestReason = 1000;

    public static string ToLength(string text, int limit)
    {
        int kept = limit - Marker.Length;
        return text.Length <= limit ? text : text[..(char.IsHighSurrogate(text[kept - 1]) ? kept - 1 : kept)] + Marker;
    }

    /// <summary>Cuts what was written since <paramref name="start"/> to so many bytes.</summary>
    public static void Cut(this LogBuffer output, int start, int limit)
    {
        if (output.Length - start > limit)
        {
            output.Truncate(start + Boundary(output.Written[start..], Math.Max(limit - Marker.Length, 0)));
            output.Append(Marker);
        }
    }

    /// <summary>Cuts the longest strings of the JSON since <paramref name="start"/>, so that it fits and is still JSON.</summary>
    public static bool TryCutJson(this LogBuffer output, int start, int limit)
    {
        byte[] json = output.Written[start..].ToArray();
        var strings = FindStrings(json);
        int longest = FairShare([.. strings.Select(text => text.Length)], json.Length - limit);
        if (longest < ShortestText)
        {
            return false;
        }

        output.Truncate(start);
        int copied = 0;
        foreach (var (at, length) in strings.Where(text => text.Length > longest))
        {
            output.Append(json.AsSpan(copied..(at + EscapeBoundary(json.AsSpan(at, length), longest - Marker.Length))));
            output.Append(Marker);
            copied = at + length;
        }

        output.Append(json.AsSpan(copied));
        return true;
    }

    /// <summary>The greatest length to which texts can be cut so that they lose <paramref name="excess"/> bytes in all.</summary>
    public static int FairShare(List<int> lengths, long excess)
    {
        lengths.Sort();
        long room = lengths.Sum(length => (long)length) - excess;
        for (int i = 0; i < lengths.Count; room -= lengths[i++])
        {
            if (room / (lengths.Count - i) is var share && share < lengths[i])
            {
                return (int)share;
            }
        }

        return excess > 0 ? 0 : int.MaxValue;
    }

    private static List<(int At, int Length)> FindStrings(ReadOnlySpan<byte> json)
    {
        var found = new List<(int, int)>();
        for (int i = 0, opened = -1; i < json.Length; i++)
        {
            if (json[i] == '\\' && opened >= 0)
            {
                i++;
            }
            else if (json[i] == '"' && opened < 0)
            {
                opened = i + 1;
            }
            else if (json[i] == '"')
            {
                found.Add((opened, i - opened));
                opened = -1;
            }
        }

        return found;
    }

    private static int Boundary(ReadOnlySpan<byte> utf8, int index)
    {
        while (index > 0 && (utf8[index] & 0xC0) == 0x80)
        {
            index--;
        }

        return index;
    }

    private static int EscapeBoundary(ReadOnlySpan<byte> text, int limit)
    {
        for (int i = 0; ;)
        {
            int size = text[i..] switch
            {
                [(byte)'\\', (byte)'u', (byte)'d' or (byte)'D', (byte)'8' or (byte)'9' or (byte)'a' or (byte)'b' or (byte)'A'
                    or (byte)'B', _, _, (byte)'\\', (byte)'u', ..] => 12,
                [(byte)'\\', (byte)'u', ..] => 6,
                [(byte)'\\', ..] => 2,
                _ => 1,
            };
            if (i + size > limit)
            {
                return Boundary(text, i);
            }

            i += size;
        }
    }
}
