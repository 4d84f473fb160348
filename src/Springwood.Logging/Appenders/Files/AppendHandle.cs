using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Springwood.Logging.Appenders;

/// <summary>
/// An open file that the system appends to, so that a write lands at its end whatever other programs have done to it. While it is
/// open, the file cannot be opened with <see cref="FileShare.None"/>, which is how a compressor knows to wait.
/// </summary>
internal sealed partial class AppendHandle : IDisposable
{
    private const int NoSuchFile = 2;
    private const int SharedLockWithoutWait = 1 | 4;
    private const int Unlock = 0;
    private const int LockAndWait = 1;
    private const PosixSignal FileSizeExceeded = (PosixSignal)25;

    // A write past the process's limit on file size would otherwise end the process, and not just fail.
    private static readonly Lazy<PosixSignalRegistration?> SizeSignal = new(IgnoreSizeSignal);

    private readonly SafeFileHandle _handle;
    private readonly string _path;
    private Mutex? _mutex;

    private AppendHandle(SafeFileHandle handle, string path)
    {
        (_handle, _path) = (handle, path);
        IsSeekable = OperatingSystem.IsWindows() || Seek(Descriptor, 0, 0) >= 0;
    }

    /// <summary>False for a pipe or a terminal.</summary>
    public bool IsSeekable { get; }

    public long Length => IsSeekable ? RandomAccess.GetLength(_handle) : 0;

    public DateTime LastWrite
    {
        get => File.GetLastWriteTimeUtc(_handle);
        set => File.SetLastWriteTimeUtc(_handle, value);
    }

    /// <summary>The permissions of an ordinary file on Unix, or null.</summary>
    public UnixFileMode? Mode => OperatingSystem.IsWindows() || !IsSeekable ? null : FileModes.Of(_handle);

    private int Descriptor => (int)_handle.DangerousGetHandle();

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

            var mode = empties ? FileMode.Create : FileMode.OpenOrCreate;
            var created = File.OpenHandle(path, mode, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
            if (OperatingSystem.IsWindows())
            {
                return new AppendHandle(created, path);
            }

            // FileMode.Append only seeks to the end once. The flags are O_WRONLY | O_APPEND | O_CLOEXEC.
            int descriptor = OpenFile(path, OperatingSystem.IsLinux() ? 0x80401 : 0x1000009);
            int error = Marshal.GetLastPInvokeError();
            created.Dispose();
            if (descriptor >= 0)
            {
                _ = SizeSignal.Value;
                _ = LockFile(descriptor, SharedLockWithoutWait);
                var handle = new AppendHandle(new SafeFileHandle(descriptor, ownsHandle: true), path);
                if (attempt == 3 || !handle.IsMoved())
                {
                    return handle;
                }

                // Another process rolled the file before the lock was taken, and may be compressing it.
                handle.Dispose();
            }
            else if (error != NoSuchFile || attempt == 3)
            {
                throw new IOException($"{Marshal.GetPInvokeErrorMessage(error)}: '{path}'", error);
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

    public void Write(ReadOnlySpan<byte> bytes, ref int written)
    {
        if (OperatingSystem.IsWindows())
        {
            RandomAccess.Write(_handle, bytes, Length);
        }
        else
        {
            Posix.WriteAll(Descriptor, bytes, ref written);
        }
    }

    /// <summary>Keeps other processes from writing prudently or rolling. On Unix, Java's logback takes the same lock.</summary>
    public Turn TakeTurn()
    {
        SetLock(isHeld: true);
        return new Turn(this);
    }

    public void Dispose()
    {
        _handle.Dispose();
        _mutex?.Dispose();
    }

    private static PosixSignalRegistration? IgnoreSizeSignal() => OperatingSystem.IsLinux() || OperatingSystem.IsMacOS()
        ? PosixSignalRegistration.Create(FileSizeExceeded, static signal => signal.Cancel = true)
        : null;

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int OpenFile(string path, int flags);

    [LibraryImport("libc", EntryPoint = "flock")]
    private static partial int LockFile(int descriptor, int operation);

    [LibraryImport("libc", EntryPoint = "lockf")]
    private static partial int LockRegion(int descriptor, int operation, nint length);

    [LibraryImport("libc", EntryPoint = "lseek")]
    private static partial nint Seek(int descriptor, nint offset, int origin);

    private void SetLock(bool isHeld)
    {
        if (!OperatingSystem.IsWindows())
        {
            // The region runs from the offset to infinity. A file system without locks still appends.
            Seek(Descriptor, 0, 0);
            _ = LockRegion(Descriptor, isHeld ? LockAndWait : Unlock, 0);
        }
        else if (isHeld)
        {
            _mutex ??= new Mutex(
                false, "springwood-" + Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(_path.ToUpperInvariant()))));
            try
            {
                _mutex.WaitOne();
            }
            catch (AbandonedMutexException)
            {
                // Its holder was killed, and it is ours now.
            }
        }
        else
        {
            _mutex!.ReleaseMutex();
        }
    }

    /// <summary>The lock of <see cref="TakeTurn"/>, until it is disposed.</summary>
    public readonly struct Turn(AppendHandle? file) : IDisposable
    {
        public void Dispose() => file?.SetLock(isHeld: false);
    }
}
