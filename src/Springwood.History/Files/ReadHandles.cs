using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Springwood.Logging.Appenders;

namespace Springwood.History;

/// <summary>
/// Opens logs without touching their locks. On Unix .NET would take a shared <c>flock</c>, which keeps the appender's compressor
/// away and is refused while that works. It would also wait for ever on a named pipe.
/// </summary>
internal static partial class ReadHandles
{
    private const int NoEntry = 2;
    private const int Interrupted = 4;
    private const int Denied = 13;

    private static int NonBlocking => OperatingSystem.IsLinux() ? 0x800 : 0x4;

    private static int CloseOnExec => OperatingSystem.IsLinux() ? 0x80000 : 0x1000000;

    public static SafeFileHandle Open(string path)
    {
        if (!OperatingSystem.IsLinux() && !OperatingSystem.IsMacOS())
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }

        int descriptor;
        int error;
        do
        {
            descriptor = OpenFile(path, NonBlocking | CloseOnExec);
            error = descriptor < 0 ? Marshal.GetLastPInvokeError() : 0;
        }
        while (error == Interrupted);

        return error switch
        {
            0 => new SafeFileHandle(descriptor, ownsHandle: true),
            NoEntry => throw new FileNotFoundException(),
            Denied => throw new UnauthorizedAccessException(),
            _ => throw new IOException(Marshal.GetPInvokeErrorMessage(error), error),
        };
    }

    public static void Close(SafeFileHandle handle) => RecordLocks.CloseWhenUnlocked(handle);

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int OpenFile(string path, int flags);
}
