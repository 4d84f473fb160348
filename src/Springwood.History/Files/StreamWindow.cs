using System.Buffers;

namespace Springwood.History;

/// <summary>
/// Reads at any offset of a stream that only goes forward, such as an archive's text. It keeps the last bytes, so a short step
/// back is free; a longer one opens the stream again.
/// </summary>
internal sealed class StreamWindow(Func<Stream> open, int keptBytes) : IDisposable
{
    private byte[]? _ring;
    private Stream? _stream;
    private long _position;
    private Exception? _failure;

    public int Read(Span<byte> buffer, long offset)
    {
        _ring ??= ArrayPool<byte>.Shared.Rent(keptBytes);
        if (_stream is null || offset < _position - _ring.Length)
        {
            _stream?.Dispose();
            _stream = null;
            _position = 0;
            _failure = null;
            _stream = open();
        }

        while (_position <= offset)
        {
            if (!TryAdvance(_ring, _stream))
            {
                return 0;
            }
        }

        int start = (int)(offset % _ring.Length);
        int count = (int)Math.Min(Math.Min(buffer.Length, _ring.Length - start), _position - offset);
        _ring.AsSpan(start, count).CopyTo(buffer);
        return count;
    }

    /// <summary>Lets go of its memory. It can still be read afterwards.</summary>
    public void Dispose()
    {
        _stream?.Dispose();
        _stream = null;
        if (_ring is not null)
        {
            ArrayPool<byte>.Shared.Return(_ring);
            _ring = null;
        }
    }

    private bool TryAdvance(byte[] ring, Stream stream)
    {
        // An inflater that has failed once may take the next read for the end.
        if (_failure is not null)
        {
            throw new InvalidDataException(_failure.Message, _failure);
        }

        try
        {
            int start = (int)(_position % ring.Length);
            int count = stream.Read(ring.AsSpan(start, Math.Min(LineReader.BlockBytes, ring.Length - start)));
            _position += count;
            return count > 0;
        }
        catch (InvalidDataException exception)
        {
            _failure = exception;
            throw;
        }
    }
}
