namespace Springwood.Logging.Appenders;

/// <summary>
/// The clock of waits for threads and servers. It is not the engine's: a test's clock may stand still, and a wait must end.
/// </summary>
internal static class RealTime
{
    private static readonly long Origin = TimeProvider.System.GetTimestamp();

    /// <summary>Monotonic time since the first use.</summary>
    public static TimeSpan Now => TimeProvider.System.GetElapsedTime(Origin);

    public static Deadline After(TimeSpan length) => Deadline.After(TimeProvider.System, length);
}
