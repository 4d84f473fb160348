namespace Springwood.Cli.Find;

/// <summary>A matching event as it is printed, and its place in the output.</summary>
internal sealed record FoundEvent(EventOrder Order, byte[] Line, EventFingerprint? Fingerprint = null);

/// <summary>
/// Time first. A rollover may fall inside one millisecond, so at equal times the file that began earlier comes first, and then
/// the order in the file.
/// </summary>
internal readonly record struct EventOrder(long Ticks, long FileStart, long Sequence) : IComparable<EventOrder>
{
    public int CompareTo(EventOrder other) =>
        (Ticks, FileStart, Sequence).CompareTo((other.Ticks, other.FileStart, other.Sequence));
}
