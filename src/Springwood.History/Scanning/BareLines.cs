using System.Runtime.CompilerServices;

namespace Springwood.History;

/// <summary>
/// A bare line begins as a JSON event does, with no wrapper. It ends whatever came before it and depends on nothing, so a log can
/// be cut before any bare line, and one that has nothing of interest can be passed over unread.
/// </summary>
internal static class BareLines
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsBare(ReadOnlySpan<byte> line) =>
        line is [(byte)'{', (byte)'"', ..] ? !JsonWrappers.MayBeWrapper(line) : BeginsObject(line);

    /// <summary>Whether a line begins with a brace and a key. NLog may put a space between them.</summary>
    public static bool BeginsObject(ReadOnlySpan<byte> line) =>
        line is [(byte)'{', (byte)'"', ..] or [(byte)'{', (byte)' ', (byte)'"', ..];

    /// <summary>The length of the whole, bare lines that the bytes begin with, each of which also ends as an object does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Measure(ReadOnlySpan<byte> bytes, out int lines)
    {
        int start = 0;
        int count = 0;
        while (bytes[start..].IndexOfAny((byte)'\n', (byte)'\r') is > 0 and int length)
        {
            var line = bytes.Slice(start, length);
            int next = start + length + (bytes[start + length] == '\r' ? 2 : 1);
            if (!IsBare(line) || line[^1] != '}' || next > bytes.Length || bytes[next - 1] != '\n')
            {
                break;
            }

            start = next;
            count++;
        }

        lines = count;
        return start;
    }
}
