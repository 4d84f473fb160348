using Microsoft.Win32.SafeHandles;

namespace Springwood.History;

/// <summary>
/// A file as it was at one moment. While it is open, renaming or deleting it changes nothing, and what is added is not seen.
/// </summary>
internal sealed class OpenFile : IDisposable
{
    private readonly Lock _lock = new();
    private SafeFileHandle? _handle;

    /// <summary>Takes over a handle.</summary>
    public OpenFile(string path, SafeFileHandle handle)
    {
        Path = path;
        _handle = handle;
        try
        {
            Measure();
        }
        catch
        {
            ReadHandles.Close(handle);
            throw;
        }
    }

    /// <summary>One that is open only while it is read, where there are too many to hold.</summary>
    public OpenFile(string path, FileInfo info)
    {
        Path = path;
        Length = info.Length;
        LastWrite = info.LastWriteTimeUtc;
        IsLazy = true;
    }

    public string Path { get; }

    public bool IsLazy { get; }

    public long Length { get; private set; }

    public DateTime LastWrite { get; private set; }

    /// <summary>Told of each read. It may throw to end one.</summary>
    public Action<int>? OnRead { get; set; }

    public static OpenFile Open(string path) => new(path, ReadHandles.Open(path));

    /// <summary>Takes in what has been written since.</summary>
    public void Measure()
    {
        Length = RandomAccess.GetLength(_handle!);
        LastWrite = File.GetLastWriteTimeUtc(_handle!);
    }

    /// <summary>Whether the path still leads to this file. .NET shows no inode, so size and time stand in for it.</summary>
    public bool IsAtItsPath()
    {
        if (_handle is null)
        {
            return true;
        }

        // It may be growing, so the path's figures need only lie between two readings of the handle's.
        var named = FileListing.InfoOf(Path);
        return named.Exists && named.Length >= Length && named.Length <= RandomAccess.GetLength(_handle)
            && (OperatingSystem.IsWindows()
                || (named.LastWriteTimeUtc >= LastWrite && named.LastWriteTimeUtc <= File.GetLastWriteTimeUtc(_handle)));
    }

    public int Read(Span<byte> buffer, long offset)
    {
        if (offset >= Length || buffer.IsEmpty)
        {
            return 0;
        }

        int count = RandomAccess.Read(_handle ?? Reopen(), buffer[..(int)Math.Min(buffer.Length, Length - offset)], offset);
        OnRead?.Invoke(count);
        return count > 0 ? count : throw new EndOfStreamException();
    }

    /// <summary>Says that no one is reading it.</summary>
    public void Rest()
    {
        if (IsLazy)
        {
            Dispose();
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _handle, null) is { } handle)
        {
            ReadHandles.Close(handle);
        }
    }

    private SafeFileHandle Reopen()
    {
        lock (_lock)
        {
            if (_handle is { } open)
            {
                return open;
            }

            var handle = ReadHandles.Open(Path);
            if (RandomAccess.GetLength(handle) != Length || File.GetLastWriteTimeUtc(handle) != LastWrite)
            {
                ReadHandles.Close(handle);
                throw new EndOfStreamException();
            }

            return _handle = handle;
        }
    }
}
