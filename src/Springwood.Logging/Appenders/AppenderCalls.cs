using System.Runtime.CompilerServices;

namespace Springwood.Logging.Appenders;

/// <summary>
/// The appenders that one thread is inside, so that a stop can wait for the calls into its own appender and for no others. A
/// call pays with plain writes; the cost of ordering them falls on the side that stops.
/// </summary>
internal sealed class AppenderCalls
{
    private const int UsualDepth = 4;

    private static readonly ConditionalWeakTable<Thread, AppenderCalls> All = [];

    [ThreadStatic]
    private static AppenderCalls? t_current;

    private volatile long[] _runners = new long[UsualDepth];
    private volatile int _depth;

    /// <summary>Whether this thread has come to the appender that it is in from inside another.</summary>
    public static bool IsNested => t_current?._depth > 1;

    /// <summary>
    /// The caller must then look whether the appender has been retired, and in any case call <see cref="Exit"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AppenderCalls Enter(long runnerId)
    {
        var calls = t_current ?? Register();
        int depth = calls._depth;
        if (depth == calls._runners.Length)
        {
            calls._runners = [.. calls._runners, .. calls._runners];
        }

        calls._runners[depth] = runnerId;
        calls._depth = depth + 1;
        return calls;
    }

    /// <summary>Waits until no other thread is inside a retired appender. False if the time is up first.</summary>
    public static bool AwaitExits(long runnerId, TimeSpan limit)
    {
        Interlocked.MemoryBarrierProcessWide();
        var deadline = RealTime.After(limit);
        foreach (var (_, calls) in All)
        {
            var spinner = default(SpinWait);
            while (calls != t_current && calls.IsInside(runnerId))
            {
                if (deadline.HasPassed)
                {
                    return false;
                }

                spinner.SpinOnce();
            }
        }

        return true;
    }

    public void Exit() => _depth--;

    private static AppenderCalls Register()
    {
        t_current = new AppenderCalls();
        All.AddOrUpdate(Thread.CurrentThread, t_current);
        return t_current;
    }

    // The depth first, since the array only grows.
    private bool IsInside(long runnerId)
    {
        int depth = _depth;
        return _runners.AsSpan(0, depth).Contains(runnerId);
    }
}
