using System.Buffers.Binary;
using System.Text;

namespace Springwood.Logging.Shipping;

/// <summary>
/// Writes the fields of a binary record: little-endian numbers, and UTF-8 behind its length, which is -1 for null.
/// </summary>
internal static class Fields
{
    public static void AddNumber(this LogBuffer output, long value)
    {
        BinaryPrimitives.WriteInt64LittleEndian(output.GetSpan(sizeof(long)), value);
        output.Advance(sizeof(long));
    }

    /// <summary>Returns the bytes that the text takes.</summary>
    public static int AddText(this LogBuffer output, string? text, int limit)
    {
        int start = output.BeginText();
        output.Append(text);
        return text is null ? 0 : output.EndText(start, limit);
    }

    /// <summary>Begins a text, which is null unless it is ended.</summary>
    public static int BeginText(this LogBuffer output)
    {
        output.Append([0xFF, 0xFF, 0xFF, 0xFF]);
        return output.Length;
    }

    public static int EndText(this LogBuffer output, int start, int limit)
    {
        output.Cut(start, limit);
        BinaryPrimitives.WriteInt32LittleEndian(output.Written[(start - sizeof(int))..], output.Length - start);
        return output.Length - start;
    }
}

/// <summary>Reads what <see cref="Fields"/> wrote.</summary>
internal struct FieldReader(ReadOnlyMemory<byte> record)
{
    public ReadOnlyMemory<byte> Rest { get; private set; } = record;

    public long Number() => BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));

    public byte Byte() => Take(1)[0];

    public string? Text() =>
        BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int))) is >= 0 and int length
            ? Encoding.UTF8.GetString(Take(length))
            : null;

    private ReadOnlySpan<byte> Take(int count)
    {
        var bytes = count <= Rest.Length ? Rest.Span[..count] : throw new RejectedException("A record ends too early");
        Rest = Rest[count..];
        return bytes;
    }
}
