using System.Buffers.Binary;

namespace Springwood.Caching;

/// <summary>
/// The version of a key, or of a whole cache. An entry has the versions that were read before its method ran, and counts only
/// while they last. So an eviction, which writes a new one, also reaches an entry that is still being loaded, in any process.
/// </summary>
/// <param name="Id">A random number.</param>
/// <param name="EvictedAt">The last eviction, in ticks of the system's clock, or 0.</param>
/// <param name="ExpiresAt">When it is dropped, in ticks of the application's clock.</param>
internal sealed record KeyVersion(Guid Id, long EvictedAt, long ExpiresAt)
{
    public const int IdSize = 16;

    private const int ExpiryOffset = IdSize + sizeof(long);
    private const int Size = ExpiryOffset + sizeof(long);

    public static KeyVersion? From(byte[]? bytes) => bytes is not { Length: Size } ? null : new(
        new Guid(bytes.AsSpan(0, IdSize)),
        BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(IdSize)),
        BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(ExpiryOffset)));

    public byte[] ToBytes()
    {
        byte[] bytes = new byte[Size];
        Id.TryWriteBytes(bytes);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(IdSize), EvictedAt);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(ExpiryOffset), ExpiresAt);
        return bytes;
    }
}
