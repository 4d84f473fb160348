using System.Text;

namespace Springwood;

/// <summary>Writes to standard error without the lock that <see cref="Console"/> shares with a stalled standard output.</summary>
internal static class StandardError
{
    public static void WriteLine(string line)
    {
        try
        {
            if (ConsoleWriters.IsReplaced(error: true))
            {
                Console.Error.WriteLine(line);
                return;
            }

            int written = 0;
            StandardStreams.Write(error: true, Encoding.UTF8.GetBytes(line + Environment.NewLine), Encoding.UTF8, ref written);
        }
        catch (Exception exception) when (exception is IOException or InvalidOperationException)
        {
            // There is nowhere left to report to.
        }
    }
}
