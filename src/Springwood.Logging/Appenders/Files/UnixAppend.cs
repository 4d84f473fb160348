using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Springwood.Logging.Appenders;

/// <summary>
/// A descriptor with <c>O_APPEND</c>. Its lock is the file's record lock, which Java's logback takes too, and which holds on
/// network file systems. But on macOS, and on mounts with its rule, a record lock waits for every <c>flock</c> on the file, and
/// .NET holds one for each open handle, ours included. There the lock is an <c>flock</c> on the folder.
/// </summary>
internal sealed partial class UnixAppend : IFileAppend
{
    private const int Interrupted = 4;
    private const int ReadOnly = 0;
    private const int WriteOnly = 1;
    private const int RegionUnlock = 0;
    private const int RegionLock = 1;
    private const int RegionTryLock = 2;
    private const int WholeLock = 2;
    private const int WholeUnlock = 8;
    private const PosixSignal FileSizeExceeded = (PosixSignal)25;

    // A write past the process's limit on file size would otherwise end the process, and not just fail.
    private static readonly Lazy<PosixSignalRegistration?> SizeSignal = new(IgnoreSizeSignal);

    private readonly SafeFileHandle _file;
    private readonly string _folderPath;
    private SafeFileHandle? _folder;
    private bool? _locksRecords = OperatingSystem.IsLinux() ? null : false;

    public UnixAppend(string path)
    {
        _ = SizeSignal.Value;
        _file = Open(path, WriteOnly | Append);
        _folderPath = Path.GetDirectoryName(path)!;
        IsSeekable = Seek(DescriptorOf(_file), 0, 0) >= 0;
    }

    public bool IsSeekable { get; }

    private static int Append => OperatingSystem.IsLinux() ? 0x400 : 0x8;

    private static int CloseOnExec => OperatingSystem.IsLinux() ? 0x80000 : 0x1000000;

    public void Write(ReadOnlySpan<byte> bytes, ref int written) => Posix.WriteAll(DescriptorOf(_file), bytes, ref written);

    public void Lock()
    {
        // A record lock that is refused is either another process's for now, or never to be had.
        _locksRecords ??= SetRecordLock(_file, RegionTryLock) || !OwnHandleBlocksRecordLock();
        if (_locksRecords.Value)
        {
            SetRecordLock(_file, RegionLock);
            return;
        }

        _folder ??= Open(_folderPath, ReadOnly);
        while (LockWhole(DescriptorOf(_folder), WholeLock) < 0 && Marshal.GetLastPInvokeError() == Interrupted)
        {
            // A signal has cut the wait short.
        }
    }

    public void Unlock()
    {
        if (_folder is null)
        {
            SetRecordLock(_file, RegionUnlock);
        }
        else
        {
            _ = LockWhole(DescriptorOf(_folder), WholeUnlock);
        }
    }

    public void Dispose()
    {
        _file.Dispose();
        _folder?.Dispose();
    }

    private static int DescriptorOf(SafeFileHandle handle) => (int)handle.DangerousGetHandle();

    private static SafeFileHandle Open(string path, int flags)
    {
        int descriptor = OpenFile(path, flags | CloseOnExec);
        if (descriptor >= 0)
        {
            return new SafeFileHandle(descriptor, ownsHandle: true);
        }

        int error = Marshal.GetLastPInvokeError();
        throw new IOException($"{Marshal.GetPInvokeErrorMessage(error)}: '{path}'", error);
    }

    private static bool SetRecordLock(SafeFileHandle file, int operation)
    {
        // The region runs from the offset to infinity.
        Seek(DescriptorOf(file), 0, 0);
        return LockRegion(DescriptorOf(file), operation, 0) == 0;
    }

    private static PosixSignalRegistration? IgnoreSizeSignal() => OperatingSystem.IsLinux() || OperatingSystem.IsMacOS()
        ? PosixSignalRegistration.Create(FileSizeExceeded, static signal => signal.Cancel = true)
        : null;

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int OpenFile(string path, int flags);

    [LibraryImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static partial int LockWhole(int descriptor, int operation);

    [LibraryImport("libc", EntryPoint = "lockf")]
    private static partial int LockRegion(int descriptor, int operation, nint length);

    [LibraryImport("libc", EntryPoint = "lseek")]
    private static partial nint Seek(int descriptor, nint offset, int origin);

    /// <summary>Tries it on a file beside the log, which no other process knows.</summary>
    private bool OwnHandleBlocksRecordLock()
    {
        try
        {
            using var trial = File.OpenHandle(
                Path.Combine(_folderPath, $".springwood-{Guid.NewGuid():N}"),
                FileMode.CreateNew,
                FileAccess.Write,
                FileShare.ReadWrite,
                FileOptions.DeleteOnClose);
            return !SetRecordLock(trial, RegionTryLock);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The folder takes no new file. Linux's own file systems keep the two kinds of lock apart.
            return false;
        }
    }
}
