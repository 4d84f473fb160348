using System.Globalization;
using Microsoft.Win32.SafeHandles;

namespace Springwood.Logging.Shipping;

/// <summary>One file of a spool. A position in the spool is a segment's number above 32 bits of offset.</summary>
internal sealed class Segment(string path, long number, long length)
{
    public const string Extension = ".spool";

    private SafeFileHandle? _handle;

    public string Path => path;

    public long Length { get; private set; } = length;

    public long Origin => number << 32;

    public long End => Origin + Length;

    private SafeFileHandle Handle => _handle ??= File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);

    public static Segment Create(string folder, long number, byte[] header)
    {
        string path = System.IO.Path.Combine(folder, number.ToString("D10", CultureInfo.InvariantCulture) + Extension);
        var segment = new Segment(path, number, 0)
        {
            _handle = File.OpenHandle(path, FileMode.Create, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete),
        };
        try
        {
            segment.Append(header);
            return segment;
        }
        catch
        {
            segment.Delete();
            throw;
        }
    }

    /// <summary>If this fails halfway, the next call writes over the remains.</summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        RandomAccess.Write(Handle, bytes, Length);
        Length += bytes.Length;
    }

    /// <summary>Fills a buffer from an offset as far as the file goes, and returns the part that it filled.</summary>
    public Span<byte> Read(long offset, Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Min(buffer.Length, Length - offset)];
        int filled = 0;
        while (filled < buffer.Length && RandomAccess.Read(Handle, buffer[filled..], offset + filled) is > 0 and int count)
        {
            filled += count;
        }

        return buffer[..filled];
    }

    public void Close()
    {
        _handle?.Dispose();
        _handle = null;
    }

    public void Delete()
    {
        Close();
        if (File.Exists(path))
        {
            File.Delete(path);
        }
    }
}
