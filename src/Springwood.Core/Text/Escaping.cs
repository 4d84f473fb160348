using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;

namespace Springwood.Values;

/// <summary>
/// Makes text harmless after it has been written: the common case, nothing to escape, then costs one vectorised scan.
/// </summary>
internal static class Escaping
{
    private const int LongestPlain = 16;

    // 0xC2 leads the C1 controls; 0xE2 leads the Unicode line separators and the controls that reorder text.
    // Only JSON escapes a tab.
    private static readonly byte[] Suspects =
    [
        0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
        0x7F, 0xC2, 0xE2,
    ];

    private static readonly SearchValues<byte> InText = SearchValues.Create(Suspects);
    private static readonly SearchValues<byte> InJson = SearchValues.Create([.. Suspects, (byte)'\t', (byte)'"', (byte)'\\']);

    /// <summary>
    /// Escapes line breaks and control characters, bar the tab, in what was written since <paramref name="start"/>.
    /// </summary>
    public static void EscapeText(this LogBuffer buffer, int start) => Escape(buffer, start, InText);

    /// <summary>Turns what was written since <paramref name="start"/> into the inside of a JSON string.</summary>
    public static void EscapeJson(this LogBuffer buffer, int start) => Escape(buffer, start, InJson);

    /// <summary>Appends a JSON string with its quotes.</summary>
    public static void AppendJsonString(this LogBuffer buffer, ReadOnlySpan<char> text)
    {
        buffer.Append((byte)'"');
        if (!buffer.TryAppendPlain(text))
        {
            int start = buffer.Length;
            buffer.Append(text);
            buffer.EscapeJson(start);
        }

        buffer.Append((byte)'"');
    }

    /// <summary>
    /// Appends text that is short, printable ASCII and needs no escape in a line or in JSON, and declines any other. At this
    /// length one plain loop beats a vectorised copy followed by a vectorised scan.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryAppendPlain(this LogBuffer buffer, ReadOnlySpan<char> text)
    {
        if (text.Length > LongestPlain)
        {
            return false;
        }

        var bytes = buffer.GetSpan(LongestPlain)[..text.Length];
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (!IsPlain(c))
            {
                return false;
            }

            bytes[i] = (byte)c;
        }

        buffer.Advance(text.Length);
        return true;
    }

    /// <summary>Returns the text with what <see cref="EscapeText"/> escapes.</summary>
    public static string Escape(string text)
    {
        if (CountControls(text) == 0)
        {
            return text;
        }

        var buffer = new LogBuffer();
        buffer.Append(text);
        buffer.EscapeText(0);
        return buffer.ToString();
    }

    public static bool MayHoldControls(ReadOnlySpan<byte> utf8) => utf8.ContainsAny(InText);

    public static int CountControls(ReadOnlySpan<char> text)
    {
        int count = 0;
        foreach (char c in text)
        {
            count += c != '\t' && IsControl(c) ? 1 : 0;
        }

        return count;
    }

    private static bool IsControl(int c) =>
        c is < 0x20 or (>= 0x7F and <= 0x9F) or (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069);

    /// <summary>Whether all is ASCII that neither a line of text nor JSON escapes.</summary>
    public static bool IsPlain(string text)
    {
        foreach (char c in text)
        {
            if (!IsPlain(c))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPlain(char c) => c is >= ' ' and <= '~' and not ('"' or '\\');

    private static void Escape(LogBuffer buffer, int start, SearchValues<byte> suspects)
    {
        int first = buffer.Written[start..].IndexOfAny(suspects);
        if (first >= 0)
        {
            Rewrite(buffer, start + first, suspects);
        }
    }

    private static void Rewrite(LogBuffer buffer, int start, SearchValues<byte> suspects)
    {
        int length = buffer.Length - start;
        byte[] copy = ArrayPool<byte>.Shared.Rent(length);
        buffer.Written[start..].CopyTo(copy);
        buffer.Truncate(start);
        ReadOnlySpan<byte> rest = copy.AsSpan(0, length);
        for (int next = 0; next >= 0; next = rest.IndexOfAny(suspects))
        {
            buffer.Append(rest[..next]);
            Rune.DecodeFromUtf8(rest[next..], out var rune, out int size);
            AppendEscaped(buffer, rune.Value, rest.Slice(next, size));
            rest = rest[(next + size)..];
        }

        buffer.Append(rest);
        ArrayPool<byte>.Shared.Return(copy);
    }

    private static void AppendEscaped(LogBuffer buffer, int c, ReadOnlySpan<byte> original)
    {
        var brief = c switch { '\n' => @"\n"u8, '\r' => @"\r"u8, '\t' => @"\t"u8, '"' => "\\\""u8, '\\' => @"\\"u8, _ => [] };
        if (brief.IsEmpty && IsControl(c))
        {
            buffer.Append(@"\u"u8);
            buffer.AppendFormatted(c, "X4");
        }
        else
        {
            buffer.Append(brief.IsEmpty ? original : brief);
        }
    }
}
