using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Text;

namespace Springwood;

/// <summary>
/// A standard stream on Windows. A file or pipe gets the bytes as they are, and a console gets UTF-16. <see cref="Console.Out"/>
/// would put both through a code page, and <see cref="Console.OutputEncoding"/> would change that for other programs too.
/// </summary>
[SupportedOSPlatform("windows")]
internal sealed partial class WindowsConsole(int id, Stream stream)
{
    private const int OutputId = -11;
    private const int ErrorId = -12;
    private const uint VirtualTerminalProcessing = 4;

    private static readonly WindowsConsole Output = new(OutputId, Console.OpenStandardOutput());
    private static readonly WindowsConsole Error = new(ErrorId, Console.OpenStandardError());

    private readonly bool _isScreen = GetConsoleMode(GetStdHandle(id), out _);

    public bool ReadsEscapeCodes => GetConsoleMode(GetStdHandle(id), out uint mode) && (mode & VirtualTerminalProcessing) != 0;

    public static WindowsConsole Of(bool error) => error ? Error : Output;

    public void Write(ReadOnlySpan<byte> bytes, Encoding charset)
    {
        if (!_isScreen)
        {
            stream.Write(bytes);
            return;
        }

        for (ReadOnlySpan<char> text = charset.GetString(bytes); !text.IsEmpty;)
        {
            if (!WriteConsole(GetStdHandle(id), text, text.Length, out int count, 0))
            {
                throw new IOException(Marshal.GetLastPInvokeErrorMessage(), Marshal.GetHRForLastWin32Error());
            }

            text = text[count..];
        }
    }

    [LibraryImport("kernel32.dll")]
    private static partial nint GetStdHandle(int id);

    [LibraryImport("kernel32.dll")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetConsoleMode(nint console, out uint mode);

    [LibraryImport(
        "kernel32.dll", EntryPoint = "WriteConsoleW", SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool WriteConsole(nint console, ReadOnlySpan<char> text, int length, out int written, nint reserved);
}
