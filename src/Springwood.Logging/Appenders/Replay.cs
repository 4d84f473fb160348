namespace Springwood.Logging.Appenders;

/// <summary>
/// Marks a thread while it delivers events that were held. That burst is ours, and no reason for a queue to drop any.
/// </summary>
internal readonly struct Replay : IDisposable
{
    // Past this, the events keep coming faster than they are written, and a queue's own settings decide again.
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(2);

    [ThreadStatic]
    private static Deadline t_end;

    private readonly Deadline _outer;

    private Replay(Deadline outer) => _outer = outer;

    public static bool IsUnderWay => !t_end.HasPassed;

    public static Replay Begin()
    {
        var replay = new Replay(t_end);
        t_end = RealTime.After(Longest);
        return replay;
    }

    public void Dispose() => t_end = _outer;
}
