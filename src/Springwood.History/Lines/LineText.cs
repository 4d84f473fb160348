using System.Text;
using System.Text.Unicode;
using Springwood.Logging.Layouts;

namespace Springwood.History;

/// <summary>Takes from a line what is no part of its text.</summary>
internal static class LineText
{
    private const byte Escape = 0x1B;

    /// <summary>NUL bytes stand where a file was truncated under its writer, and a mark where files were joined.</summary>
    public static Memory<byte> WithoutMarks(Memory<byte> line)
    {
        var span = line.Span;
        int start = span.Length - span.TrimStart("\0\u001A"u8).Length;
        start += span[start..].StartsWith("\uFEFF"u8) ? "\uFEFF"u8.Length : 0;
        return line.Slice(start, span[start..].TrimEnd("\0\u001A"u8).Length);
    }

    public static Memory<byte> Trim(Memory<byte> line)
    {
        var rest = line.Span.TrimStart(" \t\0"u8);
        return line.Slice(line.Length - rest.Length, rest.TrimEnd(" \t\0"u8).Length);
    }

    /// <summary>A copy in UTF-8.</summary>
    public static byte[] ToUtf8(ReadOnlySpan<byte> line) =>
        Utf8.IsValid(line) ? line.ToArray() : Encoding.UTF8.GetBytes(Charsets.Find("windows-1252")!.GetString(line));

    /// <summary>Removes colour codes, in place.</summary>
    public static Memory<byte> WithoutColors(Memory<byte> line)
    {
        var span = line.Span;
        int kept = span.IndexOf(Escape);
        if (kept < 0)
        {
            return line;
        }

        for (int at = kept; at < span.Length;)
        {
            int length = CodeLength(span[at..]);
            if (length == 0)
            {
                span[kept++] = span[at++];
            }

            at += length;
        }

        return line[..kept];
    }

    private static int CodeLength(ReadOnlySpan<byte> text)
    {
        if (text is not [Escape, (byte)'[', .. var rest])
        {
            return 0;
        }

        int end = rest.IndexOfAnyExceptInRange((byte)'0', (byte)';');
        return end >= 0 && rest[end] is (byte)'m' or (byte)'K' ? text.Length - rest.Length + end + 1 : 0;
    }
}
