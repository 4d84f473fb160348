using System.Buffers.Binary;
using System.Text;
using Confluent.Kafka;

namespace Springwood.Kafka;

/// <summary>
/// The partition that Java's appender gives a name. Its keying strategies send the four bytes of the name's hash code, and its
/// client takes MurmurHash2 of those. Our key stays the readable name.
/// </summary>
internal static class KeyHashPartitioner
{
    private const uint Seed = 0x9747B28C;
    private const uint Multiplier = 0x5BD1E995;

    public static Partition Choose(string topic, int partitions, ReadOnlySpan<byte> key, bool hasNoKey)
    {
        uint hashCode = 0;
        foreach (char letter in hasNoKey ? "" : Encoding.UTF8.GetString(key))
        {
            hashCode = (31 * hashCode) + letter;
        }

        // The bytes are written big-endian, and read little-endian.
        return (int)(Murmur2(BinaryPrimitives.ReverseEndianness(hashCode)) & int.MaxValue) % partitions;
    }

    private static uint Murmur2(uint word)
    {
        word *= Multiplier;
        word ^= word >> 24;
        uint hash = unchecked((Seed ^ sizeof(uint)) * Multiplier) ^ (word * Multiplier);
        hash = (hash ^ (hash >> 13)) * Multiplier;
        return hash ^ (hash >> 15);
    }
}
