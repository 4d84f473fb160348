using System.Text;

namespace Springwood;

/// <summary>The process's own standard output and error, past the writers of <see cref="Console"/> and their encoding.</summary>
internal static class StandardStreams
{
    /// <summary>Writes text that is in the charset. On failure, <paramref name="written"/> has the bytes that got out.</summary>
    public static void Write(bool error, ReadOnlySpan<byte> bytes, Encoding charset, ref int written)
    {
        if (OperatingSystem.IsWindows())
        {
            WindowsConsole.Of(error).Write(bytes[written..], charset);
            written = bytes.Length;
        }
        else
        {
            Posix.WriteAll(error ? 2 : 1, bytes, ref written);
        }
    }

    /// <summary>Whether the stream goes to a screen that reads colour codes.</summary>
    public static bool ShowsColor(bool error)
    {
        if (OperatingSystem.IsWindows())
        {
            return WindowsConsole.Of(error).ReadsEscapeCodes;
        }

        return !(error ? Console.IsErrorRedirected : Console.IsOutputRedirected);
    }
}
