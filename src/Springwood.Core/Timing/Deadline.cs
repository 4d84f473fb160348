namespace Springwood;

/// <summary>A moment in monotonic time, which a step of the wall clock does not move. The default has passed.</summary>
internal readonly struct Deadline
{
    private readonly TimeProvider? _time;
    private readonly long _start;
    private readonly TimeSpan _length;

    private Deadline(TimeProvider time, TimeSpan length)
    {
        _time = time;
        _start = time.GetTimestamp();
        _length = length;
    }

    /// <summary>The time until it passes, and zero from then on.</summary>
    public TimeSpan Left
    {
        get
        {
            if (_time is null)
            {
                return TimeSpan.Zero;
            }

            var elapsed = _time.GetElapsedTime(_start);
            return elapsed < _length ? _length - elapsed : TimeSpan.Zero;
        }
    }

    /// <summary><see cref="Left"/> as a timeout for a wait: rounded up, and no more than a wait takes.</summary>
    public int MillisecondsLeft => (int)Math.Min(Math.Ceiling(Left.TotalMilliseconds), int.MaxValue);

    public bool HasPassed => Left == TimeSpan.Zero;

    /// <summary>The moment that is so long from now. With <see cref="Timeout.InfiniteTimeSpan"/> it never comes.</summary>
    public static Deadline After(TimeProvider time, TimeSpan length) =>
        new(time, length == Timeout.InfiniteTimeSpan ? TimeSpan.MaxValue : length);
}
