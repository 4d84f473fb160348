using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Springwood;

/// <summary>A growable buffer of UTF-8 text, into which layouts and encoders write an event.</summary>
public sealed class LogBuffer : IBufferWriter<byte>
{
    private const int InitialSize = 512;
    private const int LargestKept = 128 * 1024;
    private const int LargestIdle = 8 * 1024;

    private byte[] _bytes = new byte[InitialSize];
    private Idling? _idling;
    private int _length;

    /// <summary>The number of bytes written.</summary>
    public int Length => _length;

    /// <summary>The bytes written. The span is valid until the next write.</summary>
    public Span<byte> Written => _bytes.AsSpan(0, _length);

    internal int Capacity => _bytes.Length;

    /// <summary>Appends one byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(byte value)
    {
        Reserve(1);
        _bytes[_length++] = value;
    }

    /// <summary>Appends bytes that are UTF-8 already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ReadOnlySpan<byte> utf8)
    {
        Reserve(utf8.Length);
        utf8.CopyTo(_bytes.AsSpan(_length));
        _length += utf8.Length;
    }

    /// <summary>Appends text as it is. Half of a surrogate pair becomes <c>?</c>, as in logback.</summary>
    public void Append(ReadOnlySpan<char> text)
    {
        while (true)
        {
            Reserve(text.Length + 4);
            var status = Utf8.FromUtf16(text, _bytes.AsSpan(_length), out int read, out int written, false);
            _length += written;
            if (status == OperationStatus.Done)
            {
                return;
            }

            if (status == OperationStatus.InvalidData)
            {
                Append((byte)'?');
                read++;
            }

            text = text[read..];
        }
    }

    /// <summary>Appends a number, a date or the like, in the invariant culture.</summary>
    public void AppendFormatted<T>(T value, ReadOnlySpan<char> format = default)
        where T : IUtf8SpanFormattable
    {
        Reserve(64);
        int written;
        while (!value.TryFormat(_bytes.AsSpan(_length), out written, format, CultureInfo.InvariantCulture))
        {
            Grow(_bytes.Length);
        }

        _length += written;
    }

    /// <summary>Drops all but the first <paramref name="length"/> bytes.</summary>
    public void Truncate(int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)length, (uint)_length, nameof(length));
        _length = length;
    }

    /// <summary>Empties the buffer, and lets go of the memory that an unusually long event took.</summary>
    public void Clear()
    {
        _length = 0;
        if (_bytes.Length > LargestKept)
        {
            _bytes = new byte[InitialSize];
        }
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)(_bytes.Length - _length), nameof(count));
        _length += count;
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> GetSpan(int sizeHint = 0)
    {
        Reserve(Math.Max(sizeHint, 1));
        return _bytes.AsSpan(_length);
    }

    /// <inheritdoc/>
    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        Reserve(Math.Max(sizeHint, 1));
        return _bytes.AsMemory(_length);
    }

    /// <summary>The text written.</summary>
    public override string ToString() => Encoding.UTF8.GetString(Written);

    /// <summary>
    /// Pads what was written since <paramref name="start"/> with spaces to a width in UTF-16 units: on the left, or on the
    /// right if the width is negative.
    /// </summary>
    internal void Pad(int start, int width)
    {
        int length = _length - start;
        int missing = Math.Abs(width) - Encoding.UTF8.GetCharCount(_bytes, start, length);
        if (missing <= 0)
        {
            return;
        }

        Reserve(missing);
        if (width > 0)
        {
            _bytes.AsSpan(start, length).CopyTo(_bytes.AsSpan(start + missing));
        }

        _bytes.AsSpan(width > 0 ? start : _length, missing).Fill((byte)' ');
        _length += missing;
    }

    /// <summary>
    /// Empties a buffer that may not be used for long. A large array is then held only weakly: the next long event takes it
    /// up again with no allocation, unless the collector has come first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Idle()
    {
        if (_bytes.Length > LargestIdle)
        {
            SetAside();
        }
    }

    private void SetAside()
    {
        _idling ??= new Idling(new byte[InitialSize], new WeakReference<byte[]>(_bytes));
        _idling.Large.SetTarget(_bytes);
        _bytes = _idling.Small;
        _length = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int count)
    {
        if (_bytes.Length - _length < count)
        {
            Grow(count);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int count)
    {
        int needed = checked(_length + count);
        if (_idling is not null && _idling.Large.TryGetTarget(out byte[]? large) && large != _bytes && large.Length >= needed)
        {
            Written.CopyTo(large);
            _bytes = large;
            return;
        }

        Array.Resize(ref _bytes, Math.Max(needed, (int)Math.Min(_bytes.Length * 2L, Array.MaxLength)));
    }

    private sealed record Idling(byte[] Small, WeakReference<byte[]> Large);
}
