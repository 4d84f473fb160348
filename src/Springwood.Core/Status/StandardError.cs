using System.Text;

namespace Springwood;

/// <summary>Writes to standard error without the lock that <see cref="Console"/> shares with a stalled standard output.</summary>
internal static class StandardError
{
    public static void WriteLine(string line)
    {
        try
        {
            if (OperatingSystem.IsWindows() || ConsoleWriters.IsReplaced(error: true))
            {
                Console.Error.WriteLine(line);
                return;
            }

            int written = 0;
            Posix.WriteAll(2, Encoding.UTF8.GetBytes(line + "\n"), ref written);
        }
        catch (Exception exception) when (exception is IOException or InvalidOperationException)
        {
            // There is nowhere left to report to.
        }
    }
}
