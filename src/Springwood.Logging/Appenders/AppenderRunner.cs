using System.Runtime.CompilerServices;

namespace Springwood.Logging.Appenders;

/// <summary>
/// The engine's side of an appender: its filters, its counts, whose turn it is, and the events that wait while it starts or
/// stalls. No caller waits long for a turn, since user code that runs in one may itself be waiting for that caller.
/// </summary>
internal sealed partial class AppenderRunner
{
    // One event that cannot be written says nothing about the next.
    private const int ToleratedFailures = 2;
    private const int MostHeldFromQueue = 256;
    private const int TurnMilliseconds = 500;
    private const int ShortTurnMilliseconds = 20;

    private static long s_lastId;

    private readonly long _id = Interlocked.Increment(ref s_lastId);
    private readonly BatchingAppender? _batching;
    private readonly LogEncoder? _encoder;
    private readonly bool _isThreadSafe;
    private volatile LogFilter[] _filters = [];
    private volatile AppenderRunner[] _children;
    private AppenderFlow? _flow;

    public AppenderRunner(string name, Appender appender)
    {
        Name = name;
        Appender = appender;
        IsBuiltIn = appender is IBuiltInAppender;
        Facts = (appender as IBuiltInAppender)?.Describe() ?? new AppenderFacts(appender.GetType().Name);
        _children = [.. Facts.Children];
        _batching = appender as BatchingAppender;
        _encoder = _batching?.CallEncoder();
        _isThreadSafe = appender.CallIsThreadSafe();
    }

    /// <summary>How long an appender may make no progress before it counts as hung.</summary>
    public static TimeSpan StallLimit => TimeSpan.FromSeconds(5);

    public string Name { get; }

    public Appender Appender { get; }

    public AppenderFacts Facts { get; }

    public bool IsBuiltIn { get; }

    /// <summary>Equal for two appenders that were made from the same settings, whatever their filters.</summary>
    public AppenderSignature? Signature { get; init; }

    /// <summary>The package that the application needs for it and may lack.</summary>
    public string? MissingPackage { get; init; }

    /// <summary>Those of its settings, which its failures must not show.</summary>
    public Credentials? Credentials { get; init; }

    public LogFilter[] Filters
    {
        get => _filters;
        set => _filters = value;
    }

    /// <summary>The appenders that this one writes to. A reload may exchange them while it runs.</summary>
    public AppenderRunner[] Children
    {
        get => Owner?.Children ?? _children;
        set => _children = value;
    }

    /// <summary>The sifting appender that has made it.</summary>
    public AppenderRunner? Owner { get; set; }

    public AppenderContext Context { get; private set; } = null!;

    public AppenderHealth Health { get; private set; } = null!;

    public bool MayStall => Facts.MayStall || Array.Exists(Children, child => child.MayStall);

    /// <summary>Whether a call may take as long as a user's code or another program pleases.</summary>
    public bool MayHang => !IsBuiltIn || MayStall || Array.Exists(Children, child => child.MayHang);

    /// <summary>Why it cannot write at present, or null.</summary>
    public string? Fault => Health?.Fault ?? Facts.Fault() ?? (_isOverflowing ? "It has stopped taking events" : null);

    /// <summary>Runs the filters and writes the event. It never throws.</summary>
    /// <param name="logEvent">The event.</param>
    /// <param name="inBatch">Whether <see cref="EndBatch"/> will follow, until which the event may be held back.</param>
    public void Submit(LogEvent logEvent, bool inBatch = false)
    {
        var calls = AppenderCalls.Enter(_id);
        if (_isRetired)
        {
            calls.Exit();
            SubmitLate(logEvent);
            return;
        }

        try
        {
            if (PassesFilters(logEvent))
            {
                Deliver(logEvent, inBatch);
            }
        }
        catch (Exception exception)
        {
            ReportLost(exception);
        }
        finally
        {
            calls.Exit();
        }
    }

    /// <summary>Whether this appender's own work has logged the event.</summary>
    public bool HasCaused(LogEvent logEvent) => logEvent.Cause is not null && _flow?.HasCaused(logEvent) == true;

    /// <summary>Marks this flow as the appender's own until the result is disposed. Null for one that needs no mark.</summary>
    public AppenderFlow.Scope? EnterFlow(object? cause = null) => _flow?.Enter(cause);

    private bool PassesFilters(LogEvent logEvent) =>
        _filters is not { Length: > 0 } filters || LogFilter.Decide(filters, logEvent) != FilterReply.Deny;

    /// <summary>Takes an event that was on its way as a reload or the shutdown came.</summary>
    private void SubmitLate(LogEvent logEvent)
    {
        if (Successor is { } successor)
        {
            successor.Submit(logEvent);
            return;
        }

        try
        {
            if (!PassesFilters(logEvent))
            {
                return;
            }

            if (!Facts.IsTransparent)
            {
                RefuseAsStopped();
                return;
            }

            Health.Counters.AddWritten(1);
            foreach (var child in Children)
            {
                child.Submit(logEvent);
            }
        }
        catch (Exception exception)
        {
            ReportLost(exception);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Deliver(LogEvent logEvent, bool inBatch)
    {
        if (!IsBuiltIn || logEvent.Cause is not null || _backlog.IsHolding)
        {
            DeliverWithCare(logEvent, inBatch);
        }
        else if (!TryWrite(logEvent, inBatch, TurnMilliseconds))
        {
            Defer(logEvent);
        }
    }

    private void DeliverWithCare(LogEvent logEvent, bool inBatch)
    {
        if (HasCaused(logEvent) || (!IsBuiltIn && Appender.Turn.IsHeldByCurrentThread))
        {
            Health.Refuse(1, failed: Health.IsBackingOff);
            return;
        }

        if (_backlog.IsHolding && TryHold(logEvent))
        {
            // A queue has its own limit, and must not empty itself into the backlog of one that has yet to start.
            if (inBatch && _state == State.New && _backlog.Count > MostHeldFromQueue)
            {
                _backlog.AwaitDelivered(TurnWait);
            }

            return;
        }

        if (logEvent.Cause is not null && !IsBuiltIn && !inBatch && !AppenderCalls.IsNested)
        {
            // Another appender may be waiting for this thread, under a caller's lock that this one needs.
            Defer(logEvent);
            _backlog.AwaitDelivered(TimeSpan.FromMilliseconds(ShortTurnMilliseconds));
        }
        else if (!TryWrite(logEvent, inBatch, logEvent.Cause is null ? TurnMilliseconds : ShortTurnMilliseconds))
        {
            Defer(logEvent);
        }
    }

    /// <summary>False if the turn did not come in time.</summary>
    private bool TryWrite(LogEvent logEvent, bool inBatch, int waitMilliseconds)
    {
        if (_isAbandoned)
        {
            RefuseAsStopped();
            return true;
        }

        var record = _encoder is null ? default : Encode(logEvent, _encoder);
        if (_isThreadSafe && _isStarted)
        {
            Write(logEvent, record, inBatch);
            return true;
        }

        if (!Appender.Turn.TryEnter(waitMilliseconds))
        {
            return false;
        }

        try
        {
            Write(logEvent, record, inBatch);
            return true;
        }
        finally
        {
            Appender.Turn.Exit();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<byte> Encode(LogEvent logEvent, LogEncoder encoder)
    {
        var record = logEvent.Scratch;
        record.Clear();
        encoder.Encode(logEvent, record);
        return record.Written;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(LogEvent logEvent, ReadOnlySpan<byte> record, bool inBatch)
    {
        if (_state == State.Stopped)
        {
            RefuseAsStopped();
        }
        else if (!IsBuiltIn || !_isStarted)
        {
            WriteGuarded(logEvent, record, inBatch);
        }
        else if (_batching is null)
        {
            Appender.CallAppend(logEvent);
            Health.CountWritten(1);
        }
        else
        {
            // One of ours throws only for a user's encoder or discriminator, before it has taken the event.
            _batching.CallAdd(logEvent, record, inBatch);
        }
    }

    private void WriteGuarded(LogEvent logEvent, ReadOnlySpan<byte> record, bool inBatch)
    {
        if ((_batching is null || !_isStarted) && Health.IsBackingOff)
        {
            Health.Refuse(1, failed: true);
            return;
        }

        using var flow = EnterFlow(logEvent.Cause);
        Appender.Runner = this;
        Health.Accept();
        try
        {
            EnsureStarted();
            if (_batching is null)
            {
                Appender.CallAppend(logEvent);
                Health.CountWritten(1);
            }
            else
            {
                _batching.CallAdd(logEvent, record, inBatch);
            }
        }
        catch (Exception exception)
        {
            Health.NoteFailure(exception, 1, _isStarted ? ToleratedFailures : 0);
        }
    }

    private void RefuseAsStopped()
    {
        Health.Refuse(1, failed: true);
        Context.Status.ReportFault(
            $"Appender \"{Name}\" had stopped when an event reached it. Such events count as dropped.",
            level: StatusLevel.Warning);
    }

    private void ReportLost(Exception exception)
    {
        Health.Refuse(1, failed: true);
        Context.Status.ReportFault($"Appender \"{Name}\" lost an event, since a filter or encoder threw.", exception);
    }
}
