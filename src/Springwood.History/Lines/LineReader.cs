using System.Buffers;

namespace Springwood.History;

/// <summary>
/// Reads bytes of a log at an offset, and gives 0 at its end. One that only goes forward may ignore the offset.
/// </summary>
internal delegate int ReadAt(Span<byte> buffer, long offset);

/// <summary>Splits a log into lines, and holds no more than one block or one line of it.</summary>
internal sealed class LineReader(ReadAt read, long offset = 0, int blockBytes = LineReader.BlockBytes) : IDisposable
{
    public const int MaxLineBytes = 16 * 1024 * 1024;

    // Small enough to stay in the processor's cache from the read to the search.
    public const int BlockBytes = 128 * 1024;

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(blockBytes);
    private long _bufferOffset = offset;
    private int _start;
    private int _end;
    private int _searched;
    private bool _followsReturn;
    private bool _isDropping;
    private bool _isPooled = true;

    public static string TooLongProblem => $"it is longer than the limit of {MaxLineBytes >> 20} MB";

    /// <summary>Whether the log may grow, so that a last line with no end is waited for.</summary>
    public bool IsGrowing { get; set; }

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Where the line last read begins.</summary>
    public long LineOffset { get; private set; }

    /// <summary>Where the next line begins.</summary>
    public long NextOffset => _bufferOffset + _start;

    /// <summary>How far the log has been read.</summary>
    public long ReadOffset => _bufferOffset + _end;

    /// <summary>Whether the line last read was over the limit. It is then given as empty.</summary>
    public bool IsTooLong { get; private set; }

    /// <summary>Whether the line last read ended the log with no line break.</summary>
    public bool IsUnfinished { get; private set; }

    /// <summary>What is held from the start of the next line on.</summary>
    public ReadOnlySpan<byte> Ahead
    {
        get
        {
            PassLineFeed();
            return _isDropping ? [] : _buffer.AsSpan(_start, _end - _start);
        }
    }

    /// <summary>Passes over whole lines of <see cref="Ahead"/>.</summary>
    public void Skip(int bytes, int lines)
    {
        _start += bytes;
        _searched = 0;
        Number += lines;
    }

    /// <summary>Reads the next line. Its bytes last until the next call, and may be changed.</summary>
    public bool TryRead(out Memory<byte> line)
    {
        while (true)
        {
            PassLineFeed();
            int at = _buffer.AsSpan(_start + _searched, _end - _start - _searched).IndexOfAny((byte)'\n', (byte)'\r');
            _searched = at < 0 ? _end - _start : _searched + at;
            if (_searched > MaxLineBytes)
            {
                _isDropping = true;
                _start += _searched;
                _searched = 0;
            }

            if (at >= 0)
            {
                line = TakeLine(isUnfinished: false);
                _followsReturn = _buffer[_start++] == '\r';
                return true;
            }

            if (!Fill())
            {
                bool hasLine = !IsGrowing && (_searched > 0 || _isDropping);
                line = hasLine ? TakeLine(isUnfinished: true) : default;
                return hasLine;
            }
        }
    }

    public void Dispose()
    {
        Replace([]);
        _start = 0;
        _end = 0;
    }

    private Memory<byte> TakeLine(bool isUnfinished)
    {
        var line = _isDropping ? default : _buffer.AsMemory(_start, _searched);
        LineOffset = NextOffset;
        IsTooLong = _isDropping;
        IsUnfinished = isUnfinished;
        Number++;
        _start += _searched;
        _searched = 0;
        _isDropping = false;
        return line;
    }

    private void PassLineFeed()
    {
        if (_followsReturn && _start < _end)
        {
            _start += _buffer[_start] == '\n' ? 1 : 0;
            _followsReturn = false;
        }
    }

    private bool Fill()
    {
        if (_start > 0)
        {
            _buffer.AsSpan(_start, _end - _start).CopyTo(_buffer);
            _bufferOffset += _start;
            _end -= _start;
            _start = 0;
        }

        if (_end == _buffer.Length)
        {
            var larger = new byte[Math.Min(_buffer.Length * 2, MaxLineBytes + 1)];
            _buffer.CopyTo(larger, 0);
            Replace(larger);
        }

        int count = read(_buffer.AsSpan(_end, Math.Min(_buffer.Length - _end, blockBytes)), ReadOffset);
        _end += count;
        return count > 0;
    }

    // Only the first buffer is the pool's, which is not to keep megabytes because of one long line.
    private void Replace(byte[] buffer)
    {
        if (_isPooled)
        {
            ArrayPool<byte>.Shared.Return(_buffer);
            _isPooled = false;
        }

        _buffer = buffer;
    }
}
