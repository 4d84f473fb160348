using System.Diagnostics.CodeAnalysis;

namespace Springwood.Logging.Shipping;

/// <summary>The thread that takes batches from a queue to a server, and decides what to do when that fails.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer, and a stuck thread may still use it.")]
internal sealed class Sender
{
    // What a client library logs on behalf of a sender has this context key. Unlike the mark of its flow, which keeps an event
    // from this appender alone, users see the key, and no shipping appender sends such an event.
    private const string EchoKey = "springwood.sender";

    // So many that a server which fails at random, or behind a balancer, is unlikely to fail them all.
    private const int LastAttempts = 10;

    private static readonly TimeSpan All = TimeSpan.MaxValue;
    private static readonly TimeSpan None = TimeSpan.MinValue;
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestGoodbye = TimeSpan.FromMilliseconds(1_500);
    private static readonly TimeSpan LongestBreakOff = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan LongestAskedPause = TimeSpan.FromHours(1);

    // A server that closes in good order has read all but what was still on the wire.
    private static readonly TimeSpan TimeOnTheWire = TimeSpan.FromMilliseconds(500);

    private readonly AppenderRunner _owner;
    private readonly DeliveryQueue _queue;
    private readonly Func<LogTransport> _createTransport;
    private readonly DeliverySettings _settings;
    private readonly Backoff _pauses;
    private readonly SentBatches _sent;
    private readonly Thread _thread;
    private readonly CancellationTokenSource _cancellation = new();
    private readonly RecordBatch _batch = new();
    private LookAhead _lookAhead;
    private LogTransport? _transport;
    private IUnacknowledgedTransport? _stream;
    private SpoolOpener? _missingSpool;
    private TimeSpan _aliveAt;
    private int _batchSize;
    private int _failures;

    public Sender(
        AppenderRunner owner, DeliveryQueue queue, Func<LogTransport> createTransport, DeliverySettings settings,
        SpoolOpener? missingSpool)
    {
        _owner = owner;
        _queue = queue;
        _createTransport = createTransport;
        _settings = settings;
        _missingSpool = missingSpool;
        _batchSize = settings.BatchSize;
        _pauses = Backoff.Exponential(FirstPause, settings.MaxRetryDelay).WithJitter(0.5, 1);
        _sent = new SentBatches(queue, settings);
        _lookAhead = new LookAhead(queue);
        _thread = Background.Run(owner.Name, Run);
    }

    private TimeSpan IdleWait
    {
        get
        {
            if (!_sent.IsEmpty || _stream?.IsNew == true)
            {
                return ProbeInterval;
            }

            return _missingSpool is null ? Timeout.InfiniteTimeSpan : SpoolOpener.Period;
        }
    }

    /// <summary>Whether sending has caused an event. To send that too would never end.</summary>
    public static bool IsEcho(LogEvent logEvent) => logEvent.Context.IndexOf(EchoKey) >= 0;

    /// <summary>Ends the thread, but does not wait long for it.</summary>
    public void Stop(bool breaksOff)
    {
        _queue.Stop();
        if (breaksOff)
        {
            // A transport's callbacks run inside Cancel, and may take their time.
            Background.Run(_owner.Name, () => Quietly(_cancellation.Cancel));
        }

        _thread.Join(breaksOff ? LongestBreakOff : LongestGoodbye);
    }

    /// <summary>As the process ends, sees that what the server has read is not sent again after the next start.</summary>
    public void Settle() => _queue.AwaitReleased(LongestGoodbye);

    private static void Quietly(Action action)
    {
        try
        {
            action();
        }
        catch (Exception)
        {
            // A connection that cannot be closed is gone already, and its events have not been released.
        }
    }

    private void Run()
    {
        using var flow = _owner.EnterFlow();
        using var mark = Mdc.Push(EchoKey, _owner.Name);
        while (!_queue.IsStopped)
        {
            try
            {
                TakeUpSpool();
                _transport ??= _createTransport();
                _stream = _transport as IUnacknowledgedTransport;
                Step();
            }
            catch (Exception exception)
            {
                Fail(Credentials.MessagesOf(exception), null);
            }
        }

        Quietly(() => Finish());
        Quietly(() => _transport?.Disconnect());
    }

    private void TakeUpSpool()
    {
        if (_missingSpool?.OpenIfDue() is { } spool)
        {
            _missingSpool = null;
            _lookAhead = new LookAhead(_queue);
            _sent.Forget();
            _owner.Health.CountDropped(_queue.MoveTo(spool));
        }
    }

    private void Step()
    {
        bool hasBatch = _queue.TryTake(_batch, _batchSize, IdleWait);
        bool finishes = (_queue.IsReleaseAwaited && !_sent.IsEmpty) || _stream?.IsDue == true;
        if (!Confirm() || (finishes && !Finish()))
        {
            Retry(null);
            return;
        }

        if (!hasBatch)
        {
            return;
        }

        _lookAhead.RemoveTakenFrom(_batch);
        var result = Send(_batch);
        if (result.Outcome == SendOutcome.Failed && _batch.Count == 1 && _lookAhead.TrySendAfter(_batch.End, Send))
        {
            result = SendForTheLastTime();
        }

        if (result.Outcome == SendOutcome.TryLater || (result.Outcome == SendOutcome.Failed && _batch.Count == 1))
        {
            Fail(result.Reason!, result.RetryAfter);
        }
        else if (result.Outcome != SendOutcome.Accepted && _batch.Count > 1)
        {
            // It is halved until the event that causes this stands alone. Batches then grow again.
            _batchSize = _batch.Count / 2;
            _queue.Rewind();
        }
        else
        {
            Complete(result);
        }
    }

    /// <summary>The server has just taken another record. Unless its trouble has ended only now, this one is the cause.</summary>
    private SendResult SendForTheLastTime()
    {
        var result = Send(_batch);
        for (int attempts = 1; attempts < LastAttempts && result.Outcome == SendOutcome.Failed; attempts++)
        {
            result = Send(_batch);
        }

        return result.Outcome == SendOutcome.Failed
            ? SendResult.Rejected($"It fails on one event each time, and takes others: {result.Reason}")
            : result;
    }

    private SendResult Send(RecordBatch batch)
    {
        try
        {
            return batch.Count == 0
                ? SendResult.Accepted
                : _transport!.Send(batch, _cancellation.Token) ?? SendResult.TryLater("The transport has returned no result");
        }
        catch (RejectedException exception)
        {
            return SendResult.Rejected(exception.Message);
        }
    }

    private void Complete(SendResult result)
    {
        if (result.Outcome == SendOutcome.Accepted)
        {
            _batchSize = Math.Min(_settings.BatchSize, _batchSize * 2);
        }

        var ahead = _lookAhead.Pass(_batch.End);
        int count = _queue.Claim(_batch, ahead.Count);
        long refusedNow = result.Outcome == SendOutcome.Rejected ? _batch.Count : Math.Min(_batch.Count, result.Refused);
        long refused = Math.Min(count, refusedNow + ahead.Refused);
        _owner.Health.CountWritten(count - refused);
        _owner.Health.CountFailed(refused);
        if (result.Reason is not null || refused > 0)
        {
            ReportRefusal(refused, result.Reason ?? "It has left out an event that was sent ahead");
        }

        _sent.Add(_batch);
        Release(_settings.ResendWindow == TimeSpan.Zero ? All : None);
        _queue.MarkSent(_batch.End);
    }

    private void ReportRefusal(long refused, string reason)
    {
        var cause = new RejectedException(Harmless(reason));
        if (refused > 0)
        {
            _owner.Context.Status.ReportFault(
                $"Appender \"{_owner.Name}\" drops events that its server rejects, and counts them. The others go on.", cause);
        }
        else
        {
            _owner.Context.Status.ReportFault(
                $"The server of appender \"{_owner.Name}\" has taken its events with a warning.", cause, StatusLevel.Warning);
        }
    }

    /// <summary>Releases what the connection has outlived. False if it has ended, and some events are in doubt.</summary>
    private bool Confirm()
    {
        var link = _stream?.Probe() ?? Link.Alive;
        if (link == Link.Alive)
        {
            _aliveAt = RealTime.Now;
            Release(_aliveAt - _settings.ResendWindow);
            return true;
        }

        if (link == Link.Broken || _stream!.IsNew)
        {
            ReportLostConnection();
        }

        Release(link == Link.Closed ? _aliveAt - TimeOnTheWire : None);
        _transport!.Disconnect();
        return _sent.IsEmpty;
    }

    // No write fails, so nothing else would tell of a server that hangs up on each connection.
    private void ReportLostConnection() => _owner.Context.Status.ReportFault(
        $"The server of appender \"{_owner.Name}\" has broken off the connection. "
        + (_settings.ResendWindow > TimeSpan.Zero
            ? "Recent events are sent again. "
            : "With no \"spool\", what it had not read is lost. ")
        + "If this goes on, see whether it expects TLS or a client certificate.",
        null,
        StatusLevel.Warning);

    private bool Finish()
    {
        Release(_stream?.Finish() == false ? None : All);
        return _sent.IsEmpty;
    }

    private void Release(TimeSpan sentBy)
    {
        if (_sent.Release(sentBy))
        {
            _failures = 0;
        }
    }

    private void Fail(string reason, TimeSpan? askedFor)
    {
        // The reason alone: an exception's properties may hold more than its message.
        if (!_queue.IsStopped)
        {
            _owner.Health.Fail(new DeliveryException(Harmless(reason)), 0);
        }

        // A server that is nearly full, or slow, may fail a large batch each time and yet take a small one.
        _batchSize = Math.Max(1, Math.Min(_batchSize, _batch.Count) / 2);
        Retry(askedFor);
    }

    private void Retry(TimeSpan? askedFor)
    {
        Quietly(() => _transport?.Disconnect());
        _sent.Forget();
        _queue.Rewind();
        _failures = Math.Min(_failures, int.MaxValue - 1) + 1;
        var pause = _pauses.After(_failures);
        if (askedFor is not { Ticks: > 0 } asked)
        {
            _queue.Pause(pause, isAskedFor: false);
            return;
        }

        // Up to a quarter more, so that a fleet does not come back all at once.
        long ticks = Math.Min(asked.Ticks, LongestAskedPause.Ticks);
        _queue.Pause(TimeSpan.FromTicks(ticks + Math.Min(pause.Ticks, ticks / 4)), isAskedFor: true);
    }

    private string Harmless(string reason) => Cutting.ToLength(_settings.Credentials.Hide(reason), Cutting.LongestReason);
}
