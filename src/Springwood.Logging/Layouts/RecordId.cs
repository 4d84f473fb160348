using System.Buffers.Binary;
using System.Globalization;

namespace Springwood.Logging.Layouts;

/// <summary>
/// The id by which a receiver tells a repeat: 48 bits of the process's start time, 40 random bits and a count. Ids that ascend
/// keep a database's index compact.
/// </summary>
internal static class RecordId
{
    public const int Size = 16;
    public const string Field = "event_uid";

    private static readonly UInt128 Origin = ((UInt128)(ulong)DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() << 80)
        | ((UInt128)(ulong)Random.Shared.NextInt64(1L << 40) << 40);

    private static long s_count;

    /// <summary>
    /// The id of the event that this thread is formatting for a server, or zero. It is what <c>%eventUid</c> prints.
    /// </summary>
    [field: ThreadStatic]
    public static UInt128 Current { get; set; }

    public static UInt128 WriteNew(LogBuffer output)
    {
        var id = Origin + (ulong)Interlocked.Increment(ref s_count);
        BinaryPrimitives.WriteUInt128BigEndian(output.GetSpan(Size), id);
        output.Advance(Size);
        return id;
    }

    public static void WriteText(UInt128 id, LogBuffer output)
    {
        Span<byte> bytes = stackalloc byte[Size];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, id);
        Convert.TryToHexStringLower(bytes, output.GetSpan(2 * Size), out int written);
        output.Advance(written);
    }

    public static string ToText(UInt128 id) => id.ToString("x32", CultureInfo.InvariantCulture);
}
