using System.IO.Compression;
using System.Net.Sockets;

namespace Springwood.Logging.Shipping;

/// <summary>
/// GELF over UDP. A message that does not fit in a datagram goes in numbered chunks, behind an id that they share.
/// </summary>
internal sealed class GelfDatagrams(int chunkSize, bool compresses) : Datagrams
{
    /// <summary>Fits the packets of the usual networks.</summary>
    public const int UsualChunk = 1420;

    private const int MostChunks = 128;
    private const int HeadBytes = 12;
    private const int IdAt = 2;
    private const int NumberAt = 10;
    private const int CountAt = 11;

    private readonly byte[] _chunk = [0x1E, 0x0F, .. new byte[chunkSize - IdAt]];

    public static int LargestMessage(int chunkSize) => (chunkSize - HeadBytes) * MostChunks;

    public override void Send(ReadOnlySpan<byte> record, Action<ReadOnlySpan<byte>> send)
    {
        var message = record.TrimEnd("\r\n\0"u8);
        message = compresses ? Compress(message) : message;
        if (message.Length <= chunkSize)
        {
            send(message);
            return;
        }

        if (message.Length > LargestMessage(chunkSize))
        {
            throw new SocketException((int)SocketError.MessageSize);
        }

        int room = chunkSize - HeadBytes;
        Random.Shared.NextBytes(_chunk.AsSpan(IdAt..NumberAt));
        _chunk[CountAt] = (byte)((message.Length + room - 1) / room);
        for (_chunk[NumberAt] = 0; !message.IsEmpty; _chunk[NumberAt]++)
        {
            int length = Math.Min(room, message.Length);
            message[..length].CopyTo(_chunk.AsSpan(HeadBytes));
            send(_chunk.AsSpan(0, HeadBytes + length));
            message = message[length..];
        }
    }

    private static byte[] Compress(ReadOnlySpan<byte> message)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(message);
        }

        return packed.ToArray();
    }
}
