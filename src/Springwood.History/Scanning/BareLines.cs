using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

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

    /// <summary>
    /// The length of the whole, bare lines that the bytes begin with, each of which also ends as an object does. It may leave out
    /// those that end in the last vector.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Measure(ReadOnlySpan<byte> bytes, out int lines)
    {
        ref byte first = ref MemoryMarshal.GetReference(bytes);
        int start = 0;
        lines = 0;
        for (int at = 0; at < bytes.Length - Vector512<byte>.Count; at += Vector512<byte>.Count)
        {
            var block = Vector512.LoadUnsafe(ref first, (nuint)at);
            var breaks =
                Vector512.Equals(block, Vector512.Create((byte)'\n')) | Vector512.Equals(block, Vector512.Create((byte)'\r'));
            for (ulong bits = breaks.ExtractMostSignificantBits(); bits != 0; bits &= bits - 1)
            {
                int end = at + BitOperations.TrailingZeroCount(bits);
                if (end < start)
                {
                    // The second half of a CRLF.
                    continue;
                }

                int next = end + (bytes[end] == '\r' ? 2 : 1);
                if (!IsBare(bytes[start..end]) || bytes[end - 1] != '}' || bytes[next - 1] != '\n')
                {
                    return start;
                }

                start = next;
                lines++;
            }
        }

        return start;
    }
}
