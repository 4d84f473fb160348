using System.Text;
using System.Text.Unicode;
using Springwood.Logging.Layouts;

namespace Springwood.Cli.JsonLines;

/// <summary>Splits a stream into lines of UTF-8, however it was saved, and holds no more than one line of it.</summary>
/// <param name="stream">The input.</param>
/// <param name="beforeRead">Called before each read, which on a pipe may wait for long.</param>
internal sealed class LineReader(Stream stream, Action? beforeRead = null)
{
    public const int MaxLineBytes = 16 * 1024 * 1024;

    private Stream _stream = stream;
    private byte[] _buffer = new byte[64 * 1024];
    private int _start;
    private int _end;
    private bool _hasBegun;
    private bool _followsReturn;

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read was over the limit. It is then given as empty.</summary>
    public bool IsTooLong { get; private set; }

    /// <summary>Reads the next line that is not blank. Its bytes last until the next call.</summary>
    public bool TryRead(out Memory<byte> line)
    {
        while (TryReadRaw(out line))
        {
            // NUL bytes stand where a file was truncated under its writer, and a mark where files were joined.
            line = line.Trim(" \t\0\u001A"u8);
            line = line.Span.StartsWith("\uFEFF"u8) ? line[3..] : line;
            if (!line.IsEmpty || IsTooLong)
            {
                line = Utf8.IsValid(line.Span)
                    ? line
                    : Encoding.UTF8.GetBytes(Charsets.Find("windows-1252")!.GetString(line.Span));
                return true;
            }
        }

        return false;
    }

    private bool TryReadRaw(out Memory<byte> line)
    {
        IsTooLong = false;
        for (int searched = 0; ;)
        {
            if (_followsReturn && _start < _end)
            {
                _start += _buffer[_start] == '\n' ? 1 : 0;
                _followsReturn = false;
            }

            int at = _buffer.AsSpan((_start + searched).._end).IndexOfAny((byte)'\n', (byte)'\r');
            searched = at < 0 ? _end - _start : searched + at;
            if (searched > MaxLineBytes)
            {
                (IsTooLong, _start, searched) = (true, _start + searched, 0);
            }

            if (at >= 0 || !Fill())
            {
                line = IsTooLong ? default : _buffer.AsMemory(_start, searched);
                _followsReturn = at >= 0 && _buffer[_start + searched] == '\r';
                _start += searched + (at >= 0 ? 1 : 0);
                Number++;
                return at >= 0 || searched > 0 || IsTooLong;
            }
        }
    }

    private bool Fill()
    {
        if (_start > 0)
        {
            _buffer.AsSpan(_start.._end).CopyTo(_buffer);
            (_start, _end) = (0, _end - _start);
        }

        if (_end == _buffer.Length)
        {
            Array.Resize(ref _buffer, Math.Min(_buffer.Length * 2, MaxLineBytes + 1));
        }

        beforeRead?.Invoke();
        int count = _hasBegun ? _stream.Read(_buffer.AsSpan(_end)) : Begin();
        _end += count;
        return count > 0;
    }

    // Windows PowerShell writes UTF-16 when output is redirected.
    private int Begin()
    {
        _hasBegun = true;
        int count = _stream.ReadAtLeast(_buffer.AsSpan(0, 2), 2, throwOnEndOfStream: false);
        var charset = _buffer.AsSpan(0, count) switch
        {
            [0xFF, 0xFE] or [(byte)'{', 0] => Encoding.Unicode,
            [0xFE, 0xFF] or [0, (byte)'{'] => Encoding.BigEndianUnicode,
            _ => null,
        };
        if (charset is null)
        {
            return count;
        }

        _stream = Encoding.CreateTranscodingStream(_stream, charset, Encoding.UTF8, leaveOpen: true);
        return Encoding.UTF8.GetBytes(charset.GetString(_buffer, 0, count), _buffer);
    }
}
