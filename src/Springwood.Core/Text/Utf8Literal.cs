using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Springwood.Values;

/// <summary>Fixed text that many lines have. A short one is copied as one block of a fixed size, which needs no call.</summary>
internal sealed class Utf8Literal
{
    private const int BlockSize = 32;

    private readonly byte[] _bytes;
    private readonly Block _block;

    public Utf8Literal(byte[] bytes)
    {
        _bytes = bytes;
        bytes.AsSpan(0, Math.Min(bytes.Length, BlockSize)).CopyTo(_block);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteTo(LogBuffer output)
    {
        int length = _bytes.Length;
        if (length > BlockSize)
        {
            output.Append(_bytes);
            return;
        }

        MemoryMarshal.Write(output.GetSpan(BlockSize), in _block);
        output.Advance(length);
    }

    [InlineArray(BlockSize)]
    private struct Block
    {
        private byte _first;
    }
}
