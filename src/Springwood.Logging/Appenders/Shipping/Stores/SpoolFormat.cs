using System.Buffers.Binary;
using System.Numerics;
using System.Text;

namespace Springwood.Logging.Shipping;

/// <summary>Version 1 of a spool's files, as docs/shipping.md describes it. Every later release must read it.</summary>
internal static class SpoolFormat
{
    public const int FrameSize = 12;
    public const int PositionSize = 12;

    /// <summary>These bytes never occur in UTF-8, so logged text cannot pass for a record when damage is skipped.</summary>
    public static ReadOnlySpan<byte> Marker => [0xF5, 0xF6, 0xF7, 0xF8];

    public static byte[] Header(string format) => Encoding.ASCII.GetBytes($"springwood-spool 1 {format}\n");

    public static void WriteRecord(ReadOnlySpan<byte> record, LogBuffer output)
    {
        var frame = output.GetSpan(FrameSize);
        Marker.CopyTo(frame);
        BinaryPrimitives.WriteInt32LittleEndian(frame[4..], record.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(frame[8..], Checksum(record));
        output.Advance(FrameSize);
        output.Append(record);
    }

    /// <summary>The length of the record in a frame, or -1 if this is no frame.</summary>
    public static int LengthOf(ReadOnlySpan<byte> frame) =>
        frame.Length >= FrameSize && frame.StartsWith(Marker)
        && BinaryPrimitives.ReadInt32LittleEndian(frame[4..]) is >= RecordId.Size and < int.MaxValue - FrameSize and int length
            ? length
            : -1;

    public static bool IsIntact(ReadOnlySpan<byte> framed) =>
        BinaryPrimitives.ReadUInt32LittleEndian(framed[8..]) == Checksum(framed[FrameSize..]);

    public static void WritePosition(long position, Span<byte> output)
    {
        BinaryPrimitives.WriteInt64LittleEndian(output, position);
        BinaryPrimitives.WriteUInt32LittleEndian(output[8..], Checksum(output[..8]));
    }

    /// <summary>Zero if it is damaged, which only repeats events.</summary>
    public static long ReadPosition(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]) == Checksum(bytes[..8])
            ? BinaryPrimitives.ReadInt64LittleEndian(bytes)
            : 0;

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return ~crc;
    }
}
