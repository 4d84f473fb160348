namespace Springwood.Components;

/// <summary>
/// The time by which one job is due. A cron expression names times of day, and so follows the wall clock. An interval counts
/// elapsed time from the job's start, which goes on evenly when the wall clock is set.
/// </summary>
internal sealed class JobClock(TimeProvider time, bool followsWallClock)
{
    private DateTimeOffset _now = time.GetUtcNow();
    private long _readAt = time.GetTimestamp();

    public DateTimeOffset Read()
    {
        if (followsWallClock)
        {
            return time.GetUtcNow();
        }

        // The timestamps of a test's clock may step back with its date.
        long timestamp = time.GetTimestamp();
        if (timestamp > _readAt)
        {
            _now += time.GetElapsedTime(_readAt, timestamp);
        }

        _readAt = timestamp;
        return _now;
    }

    /// <summary>Notes that a timer has run until a time, which is proof that it has come.</summary>
    public void Reached(DateTimeOffset reached)
    {
        if (Read() < reached)
        {
            _now = reached;
        }
    }

    /// <summary>What the wall clock will show at a time of this clock, which has just been read.</summary>
    public DateTimeOffset OnWallClock(DateTimeOffset due) => followsWallClock ? due : time.GetUtcNow() + (due - _now);
}
