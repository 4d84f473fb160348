using System.Buffers.Binary;

namespace Springwood.Caching;

/// <summary>A stored result, with the versions of its cache and its key. The number of its format is in its key.</summary>
internal sealed record Entry(Guid CacheVersion, Guid KeyVersionId, long ExpiresAt, ReadOnlyMemory<byte> Result)
{
    private const int IdSize = KeyVersion.IdSize;
    private const int ExpiryOffset = 2 * IdSize;
    private const int HeaderSize = ExpiryOffset + sizeof(long);

    public static Entry? From(byte[]? bytes) => bytes is not { Length: >= HeaderSize } ? null : new(
        new Guid(bytes.AsSpan(0, IdSize)),
        new Guid(bytes.AsSpan(IdSize, IdSize)),
        BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(ExpiryOffset)),
        bytes.AsMemory(HeaderSize));

    public byte[] ToBytes()
    {
        byte[] bytes = new byte[HeaderSize + Result.Length];
        CacheVersion.TryWriteBytes(bytes);
        KeyVersionId.TryWriteBytes(bytes.AsSpan(IdSize));
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(ExpiryOffset), ExpiresAt);
        Result.CopyTo(bytes.AsMemory(HeaderSize));
        return bytes;
    }
}
