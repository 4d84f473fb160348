using System.Runtime.CompilerServices;

namespace Springwood;

/// <summary>
/// Tells whether <see cref="Console.SetOut"/> or <see cref="Console.SetError"/> was called, which no public member does.
/// </summary>
internal static class ConsoleWriters
{
    private const string ConsoleType = "System.Console, System.Console";

    private static int s_cannotTell;

    /// <summary>In doubt it was: the console's own writer is slower, but reaches whatever the program has set.</summary>
    public static bool IsReplaced(bool error) => Read(error) ?? true;

    /// <summary>Whether it was for certain.</summary>
    public static bool IsKnownToBeReplaced(bool error) => Read(error) ?? false;

    private static bool? Read(bool error)
    {
        if (Volatile.Read(ref s_cannotTell) != 0)
        {
            return null;
        }

        try
        {
            return error ? ErrorIsReplaced(null) : OutIsReplaced(null);
        }
        catch (Exception exception) when (exception is MissingMemberException or TypeLoadException)
        {
            // The flag comes first, since the report is written to the console.
            if (Interlocked.Exchange(ref s_cannotTell, 1) == 0)
            {
                StatusChannel.Process.ReportChangedPlatform(
                    "the private fields of Console", "Lines are written through Console.Out, which is slower.");
            }

            return null;
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.StaticField, Name = "s_isOutTextWriterRedirected")]
    private static extern ref bool OutIsReplaced([UnsafeAccessorType(ConsoleType)] object? console);

    [UnsafeAccessor(UnsafeAccessorKind.StaticField, Name = "s_isErrorTextWriterRedirected")]
    private static extern ref bool ErrorIsReplaced([UnsafeAccessorType(ConsoleType)] object? console);
}
