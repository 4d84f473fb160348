using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Springwood.Values;

/// <summary>Writes common numbers in their default format, byte for byte as .NET does, at a fraction of its cost.</summary>
internal static class Numbers
{
    private const int Decimals = 6;
    private const uint Million = 1_000_000;
    private const double Scale = Million;

    private static ReadOnlySpan<byte> Pairs =>
        "00010203040506070809101112131415161718192021222324252627282930313233343536373839"u8
            + "40414243444546474849505152535455565758596061626364656667686970717273747576777879"u8
            + "8081828384858687888990919293949596979899"u8;

    public static void Write(LogBuffer output, long value)
    {
        if ((ulong)value <= uint.MaxValue)
        {
            output.Advance(WriteDigits((uint)value, output.GetSpan(10)));
        }
        else
        {
            output.AppendFormatted(value);
        }
    }

    /// <summary>
    /// No two decimals of up to 15 digits are the same double. So if one of them gives this double back, it is the shortest text
    /// that does, which is what .NET prints. Both sides of the division are exact, so it rounds as parsing that decimal would.
    /// </summary>
    public static void Write(LogBuffer output, double value)
    {
        double size = Math.Abs(value);
        long scaled = size is >= 0.001 and < 1e9 ? double.ConvertToIntegerNative<long>((size * Scale) + 0.5) : -1;
        if (scaled / Scale != size)
        {
            output.AppendFormatted(value);
            return;
        }

        var text = output.GetSpan(1 + 10 + 1 + Decimals);
        text[0] = (byte)'-';
        int length = value < 0 ? 1 : 0;
        var (whole, fraction) = Math.DivRem((ulong)scaled, Million);
        length += WriteDigits((uint)whole, text[length..]);
        text[length] = (byte)'.';
        length += fraction == 0 ? 0 : 1;
        for (uint rest = (uint)fraction * 10; rest != 0; rest = rest % Million * 10)
        {
            text[length++] = (byte)('0' + (rest / Million));
        }

        output.Advance(length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteDigits(uint value, Span<byte> text)
    {
        int length = value < 100_000
            ? value < 100 ? value < 10 ? 1 : 2 : value < 1_000 ? 3 : value < 10_000 ? 4 : 5
            : value < 10_000_000 ? value < 1_000_000 ? 6 : 7 : value < 100_000_000 ? 8 : value < 1_000_000_000 ? 9 : 10;
        int at = length;
        for (; at > 1; value /= 100)
        {
            WritePair(value % 100, text, at -= 2);
        }

        if (at == 1)
        {
            text[0] = (byte)('0' + value);
        }

        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WritePair(uint pair, Span<byte> text, int at) =>
        MemoryMarshal.Write(text[at..], MemoryMarshal.Cast<byte, ushort>(Pairs)[(int)pair]);
}
