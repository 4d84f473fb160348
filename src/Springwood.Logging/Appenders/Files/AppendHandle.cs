using Microsoft.Win32.SafeHandles;

namespace Springwood.Logging.Appenders;

/// <summary>
/// An open file that the system appends to, so that a write lands at its end whatever other programs have done to it. While it is
/// open, the file cannot be opened with <see cref="FileShare.None"/>, which is how a compressor knows to wait. That is up to
/// .NET's own handle, which takes no lock on SMB and NFS, where one would make writes fail.
/// </summary>
internal sealed class AppendHandle : IDisposable
{
    private const int Attempts = 3;

    private readonly SafeFileHandle _handle;
    private readonly IFileAppend _append;
    private readonly string _path;

    private AppendHandle(string path, FileMode mode)
    {
        _path = path;
        _handle = File.OpenHandle(path, mode, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        try
        {
            _append = OperatingSystem.IsWindows() ? new WindowsAppend(path, _handle) : new UnixAppend(path);
        }
        catch
        {
            _handle.Dispose();
            throw;
        }
    }

    /// <summary>False for a pipe or a terminal.</summary>
    public bool IsSeekable => _append.IsSeekable;

    public long Length => IsSeekable ? RandomAccess.GetLength(_handle) : 0;

    public DateTime LastWrite
    {
        get => File.GetLastWriteTimeUtc(_handle);
        set => File.SetLastWriteTimeUtc(_handle, value);
    }

    /// <summary>The permissions of an ordinary file on Unix, or null.</summary>
    public UnixFileMode? Mode => OperatingSystem.IsWindows() || !IsSeekable ? null : FileModes.Of(_handle);

    /// <param name="path">The full path.</param>
    /// <param name="empties">Whether a file that is there is emptied.</param>
    /// <param name="modeIfNew">The permissions of a file that has to be made, or null for the usual ones.</param>
    public static AppendHandle Open(string path, bool empties, UnixFileMode? modeIfNew)
    {
        for (int attempt = 1; ; attempt++)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (modeIfNew is not null && !OperatingSystem.IsWindows())
            {
                FileModes.CreateIfMissing(path, modeIfNew.Value);
            }

            // Another process may roll the file between its two openings, or before .NET's lock, and then compress it.
            try
            {
                var handle = new AppendHandle(path, empties ? FileMode.Create : FileMode.OpenOrCreate);
                if (attempt == Attempts || !handle.IsMoved())
                {
                    return handle;
                }

                handle.Dispose();
            }
            catch (IOException) when (attempt < Attempts)
            {
                // The next attempt finds the new file.
            }
        }
    }

    /// <summary>
    /// Whether the path leads to no file, or to another. .NET shows no inode, so size and time stand in for it.
    /// </summary>
    public bool IsMoved()
    {
        if (!IsSeekable)
        {
            return false;
        }

        // Others may be writing, so the path's figures need only lie between two readings of the handle's.
        var (length, time) = (Length, LastWrite);
        var named = new FileInfo(_path);
        named = named.LinkTarget is null ? named : named.ResolveLinkTarget(returnFinalTarget: true) as FileInfo;
        return named is not { Exists: true } || named.Length < length || named.Length > Length
            || (!OperatingSystem.IsWindows() && (named.LastWriteTimeUtc < time || named.LastWriteTimeUtc > LastWrite));
    }

    public void Write(ReadOnlySpan<byte> bytes, ref int written) => _append.Write(bytes, ref written);

    /// <summary>Keeps other processes from writing prudently or rolling.</summary>
    public Turn TakeTurn()
    {
        RecordLocks.Enter();
        try
        {
            _append.Lock();
            return new Turn(_append);
        }
        catch
        {
            RecordLocks.Exit();
            throw;
        }
    }

    public void Dispose()
    {
        _append.Dispose();
        _handle.Dispose();
    }

    /// <summary>The lock of <see cref="TakeTurn"/>, until it is disposed.</summary>
    public readonly struct Turn(IFileAppend? file) : IDisposable
    {
        public void Dispose()
        {
            if (file is null)
            {
                return;
            }

            try
            {
                file.Unlock();
            }
            finally
            {
                RecordLocks.Exit();
            }
        }
    }
}
