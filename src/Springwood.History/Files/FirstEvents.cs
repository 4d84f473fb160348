namespace Springwood.History;

/// <summary>What a few kilobytes of a log show of it.</summary>
internal static class FirstEvents
{
    /// <summary>The time of the first event in some bytes, which may begin inside a line, in ticks, or 0.</summary>
    public static long TicksIn(byte[] head, TimeZoneInfo zone, bool isCut)
    {
        long ticks = 0;
        using var lines = new LineReader(ReadHead, blockBytes: head.Length + 1);
        var scanner = new EventScanner(lines, zone, (entry, _) => ticks = ticks > 0 ? ticks : entry.Time?.UtcTicks ?? 0);
        scanner.ScanPart(isCut ? 1 : 0, isCut ? head.Length : 1);
        return ticks;

        int ReadHead(Span<byte> buffer, long offset)
        {
            var rest = head.AsSpan((int)offset);
            rest.CopyTo(buffer);
            return rest.Length;
        }
    }

    public static bool HasBareLine(ReadOnlySpan<byte> head)
    {
        for (int end = 0; end >= 0; head = head[(end + 1)..])
        {
            if (BareLines.IsBare(head))
            {
                return true;
            }

            end = head.IndexOf((byte)'\n');
        }

        return false;
    }
}
