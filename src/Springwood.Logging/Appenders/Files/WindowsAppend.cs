using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using Microsoft.Win32.SafeHandles;

namespace Springwood.Logging.Appenders;

/// <summary>
/// Windows appends for a handle that has no right but <c>FILE_APPEND_DATA</c>. The lock is on the file itself, so that it holds
/// between users, services and machines. Each write takes it, since finding the end and writing there are two steps under Wine,
/// and need not be one on a share.
/// </summary>
/// <param name="path">The full path.</param>
/// <param name="ordinary">The same file with the right to write, which a lock needs.</param>
[SupportedOSPlatform("windows")]
internal sealed partial class WindowsAppend(string path, SafeFileHandle ordinary) : IFileAppend
{
    private const uint Exclusive = 2;

    private readonly FileStream _stream = new FileInfo(path).Create(
        FileMode.Open, FileSystemRights.AppendData, FileShare.ReadWrite | FileShare.Delete, bufferSize: 1, FileOptions.None,
        fileSecurity: null);

    // A second lock through the same handle would wait for the first.
    private int _depth;

    public bool IsSeekable => _stream.CanSeek;

    // Nobody else can read or write a locked byte, so it is one that no file reaches.
    private static NativeOverlapped LockedByte => new() { OffsetHigh = int.MaxValue };

    public void Write(ReadOnlySpan<byte> bytes, ref int written)
    {
        Lock();
        try
        {
            _stream.Write(bytes[written..]);
            written = bytes.Length;
        }
        finally
        {
            Unlock();
        }
    }

    public unsafe void Lock()
    {
        if (_depth++ == 0)
        {
            var place = LockedByte;
            _ = LockFileEx(ordinary, Exclusive, 0, 1, 0, &place);
        }
    }

    public unsafe void Unlock()
    {
        if (--_depth == 0)
        {
            var place = LockedByte;
            _ = UnlockFileEx(ordinary, 0, 1, 0, &place);
        }
    }

    public void Dispose() => _stream.Dispose();

    // FileStream.Lock does not wait.
    [LibraryImport("kernel32.dll")]
    private static unsafe partial int LockFileEx(
        SafeFileHandle file, uint flags, uint reserved, uint lengthLow, uint lengthHigh, NativeOverlapped* place);

    [LibraryImport("kernel32.dll")]
    private static unsafe partial int UnlockFileEx(
        SafeFileHandle file, uint reserved, uint lengthLow, uint lengthHigh, NativeOverlapped* place);
}
