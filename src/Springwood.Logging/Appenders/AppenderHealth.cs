using Springwood.Values;

namespace Springwood.Logging.Appenders;

/// <summary>
/// Counts an appender's events, and paces its retries. An outage is one message when it begins, and one when it ends. Any thread
/// may call it.
/// </summary>
public sealed class AppenderHealth
{
    private const int MostCountedFailures = 100;
    private const long ClosedBit = 1L << 62;

    private static readonly Backoff Pauses = Backoff.Exponential(TimeSpan.FromMilliseconds(50), TimeSpan.FromSeconds(1));

    private static readonly TimeSpan RetellAfter = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private readonly string _name;
    private readonly AppenderContext _context;
    private readonly Credentials? _credentials;
    private volatile int _failures;
    private Deadline _pause;
    private volatile UntoldRecovery? _untold;
    private long _lost;
    private long _accepted;
    private long _settled;

    internal AppenderHealth(string name, AppenderContext context, Credentials? credentials)
    {
        _credentials = credentials;
        _name = name;
        _context = context;
        Counters = context.CountersOf(name);
    }

    /// <summary>Whether it is too soon after a failure to try again. The pauses grow from 50 ms to a second.</summary>
    public bool IsBackingOff => _failures > 0 && IsPaused();

    /// <summary>The last failure, until a write succeeds.</summary>
    internal string? Fault { get; private set; }

    internal AppenderCounters Counters { get; }

    private string WritingAgain => $"Appender \"{_name}\" is writing again.";

    /// <summary>Counts events as written. It ends an outage.</summary>
    public void CountWritten(long count)
    {
        CountPartlyWritten(count);
        if (_failures > 0)
        {
            Recover();
        }
        else if (_untold is { Due.HasPassed: true } untold)
        {
            TellOfRecovery(untold.Lost);
        }
    }

    /// <summary>Counts events that were left out with no fault, as for want of room.</summary>
    public void CountDropped(long count) => CountLost(count, failed: false);

    /// <summary>Counts events that were lost to a fault, without a new attempt.</summary>
    public void CountFailed(long count) => CountLost(count, failed: true);

    /// <summary>
    /// Records an attempt that failed, and how many events were lost with it. The first of an outage is reported.
    /// </summary>
    public void Fail(Exception exception, long lost)
    {
        ArgumentNullException.ThrowIfNull(exception);
        NoteFailure(exception, lost, toleratedFailures: 0);
    }

    /// <summary>Counts events as written and ends no outage, as for those that got out before a write failed.</summary>
    public void CountPartlyWritten(long count)
    {
        if (Settle(count))
        {
            Counters.AddWritten(count);
        }
    }

    /// <summary>Counts an event that the appender was never given.</summary>
    internal void Refuse(long count, bool failed)
    {
        Counters.AddDropped(count, failed);
        if (_failures > 0)
        {
            Interlocked.Add(ref _lost, count);
        }
    }

    /// <summary>Notes an event that a user's appender must account for.</summary>
    internal void Accept() => Interlocked.Increment(ref _accepted);

    /// <summary>
    /// Counts as failed the accepted events that have no outcome yet, and returns how many. Later counts are ignored.
    /// </summary>
    internal long WriteOff()
    {
        long settled = Interlocked.Or(ref _settled, ClosedBit);
        long open = settled >= ClosedBit ? 0 : Math.Max(Volatile.Read(ref _accepted) - settled, 0);
        Refuse(open, failed: true);
        return open;
    }

    /// <summary>Records a failure. Pauses begin once there are more in a row than are tolerated.</summary>
    internal void NoteFailure(Exception exception, long lost, int toleratedFailures)
    {
        string fault = ExceptionText.MessageOf(exception);
        if (_credentials?.Hide(fault) is { } hidden && hidden != fault)
        {
            // Not as its cause, which would be printed too.
            exception = new InvalidOperationException($"{exception.GetType().Name}: {hidden}");
            fault = hidden;
        }

        bool isFirst;
        lock (_lock)
        {
            isFirst = _failures == 0;
            _pause = Deadline.After(_context.Time, Pauses.After(_failures + 1 - toleratedFailures));
            _failures = Math.Min(_failures + 1, MostCountedFailures);
            Fault = fault;
        }

        CountFailed(lost);
        if (isFirst)
        {
            _context.Status.ReportFault(
                $"Appender \"{_name}\" cannot write. It will try again, and count what it loses.",
                exception,
                revokedBy: WritingAgain);
        }
    }

    private bool Settle(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return Interlocked.Add(ref _settled, count) < ClosedBit;
    }

    private void CountLost(long count, bool failed)
    {
        if (Settle(count))
        {
            Refuse(count, failed);
        }
    }

    private bool IsPaused()
    {
        Deadline pause;
        lock (_lock)
        {
            pause = _pause;
        }

        return !pause.HasPassed;
    }

    private void Recover()
    {
        lock (_lock)
        {
            if (_failures == 0)
            {
                return;
            }

            _failures = 0;
            Fault = null;
        }

        TellOfRecovery(Interlocked.Exchange(ref _lost, 0));
    }

    // A repeat is held back, so that an appender that comes and goes is no storm. Once it has stayed, that is told.
    private void TellOfRecovery(long lost)
    {
        bool isTold = _context.Status.ReportFault($"{WritingAgain} It lost {lost} events.", null, StatusLevel.Warning);
        _untold = isTold ? null : new UntoldRecovery(lost, Deadline.After(_context.Time, RetellAfter));
    }

    private sealed record UntoldRecovery(long Lost, Deadline Due);
}
