namespace Springwood.Logging.Appenders;

/// <summary>
/// How long the flushes of a shutdown have waited for servers. A signal, the host and the exit each flush every appender, and
/// all of that is to take one grace period.
/// </summary>
internal sealed class StopClock
{
    // A signal need not end the process, and what it has waited is not to count against a later shutdown.
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private TimeSpan _spent;
    private TimeSpan _lastAt;

    /// <summary>Whether a flush is the one that follows the stop of a host.</summary>
    public bool HasHostStopped { get; set; }

    public TimeSpan Spent
    {
        get
        {
            lock (_lock)
            {
                return RealTime.Now - _lastAt > Memory ? TimeSpan.Zero : _spent;
            }
        }
    }

    /// <summary>Adds a wait that ends now. Appenders wait side by side, and what overlaps counts once.</summary>
    public void AddSince(TimeSpan start)
    {
        lock (_lock)
        {
            if (start - _lastAt > Memory)
            {
                _spent = TimeSpan.Zero;
            }

            var now = RealTime.Now;
            _spent += now - (start > _lastAt ? start : _lastAt);
            _lastAt = now;
        }
    }
}
