using Springwood.Routing;

namespace Springwood.Logging.Shipping;

/// <summary>
/// An appender to another system. It makes a record of each event, keeps that in memory or in a spool, and gives batches to a
/// <see cref="LogTransport"/> until they are taken. It reads the settings of all that itself.
/// </summary>
public abstract class ShippingAppender : BatchingAppender, IBuiltInAppender
{
    // How often a caller that waits for room looks whether it should give way.
    private static readonly TimeSpan WaitSlice = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LeastGrace = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LeastFlushPatience = TimeSpan.FromSeconds(10);

    private readonly DeliverySettings _settings;
    private DeliveryQueue _queue = null!;
    private Sender _sender = null!;
    private SpoolOpener? _spool;
    private MemoryStore? _inherited;
    private long _overflow;

    // The ticks for which all log calls together may wait as the process ends.
    private long _lastWaits = TimeSpan.TicksPerSecond;

    /// <summary>Its records are the lines of the configured encoder, or with none of logstash's JSON.</summary>
    protected ShippingAppender(PluginSettings settings)
        : this(settings, RecordFormat.Lines(settings))
    {
    }

    /// <summary>Its records have the given format.</summary>
    protected ShippingAppender(PluginSettings settings, RecordFormat format)
        : this(DeliverySettings.Read(settings ?? throw new ArgumentNullException(nameof(settings))), format)
    {
    }

    private protected ShippingAppender(DeliverySettings settings, RecordFormat format)
    {
        ArgumentNullException.ThrowIfNull(format);
        _settings = settings;
        Format = format;
    }

    /// <summary>Where it sends, in a few words, for <c>springwood check</c>. Never a credential.</summary>
    protected virtual string Target => GetType().Name;

    /// <summary>The format of its records.</summary>
    protected RecordFormat Format { get; }

    /// <summary>The setting <c>sendTimeout</c>: the limit of one attempt, which the transport is to keep.</summary>
    protected TimeSpan SendTimeout => _settings.SendTimeout;

    /// <inheritdoc/>
    protected sealed override bool IsThreadSafe => true;

    /// <inheritdoc/>
    protected sealed override LogEncoder? Encoder => null;

    /// <inheritdoc/>
    protected sealed override TimeSpan TickPeriod => TimeSpan.FromSeconds(10);

    internal LogStore? Store { get; init; }

    private AppenderContext Context => Runner.Context;

    AppenderFacts IBuiltInAppender.Describe() => new(Target + (_settings.SpoolFolder is { } spool ? $", spool in {spool}" : ""))
    {
        Encoder = Format.Encoder,
        Paths = _settings.SpoolFolder is { } folder ? [folder] : [],
        Store = Store,
        MayLog = true,
        Patience = _settings.AppendTimeout,
        Fault = () => _spool?.Fault,
    };

    /// <summary>Makes the transport, on the thread that will call it. If this throws, it is tried again later.</summary>
    protected abstract LogTransport CreateTransport();

    /// <summary>
    /// Whether an event gets a record. It is called from many threads, each of which then makes that record. Count an event that
    /// gets none yourself, in <c>Health</c>.
    /// </summary>
    protected virtual bool Ships(LogEvent logEvent) => true;

    /// <inheritdoc/>
    protected sealed override void Add(LogEvent logEvent, ReadOnlySpan<byte> record, bool isInBatch)
    {
        if (Sender.IsEcho(logEvent))
        {
            Health.CountDropped(1);
            return;
        }

        if (!Ships(logEvent))
        {
            return;
        }

        var buffer = logEvent.Scratch;
        buffer.Clear();
        Format.Write(logEvent, RecordId.WriteNew(buffer), buffer);
        bool isAdded = Enqueue(buffer.Written, logEvent);
        buffer.Clear();
        if (isAdded && ProcessEnd.IsNear && _queue.Store is MemoryStore && Runner.Fault is null
            && _lastWaits is > 0 and long left)
        {
            // No flush may follow.
            var start = RealTime.Now;
            _queue.AwaitSent(TimeSpan.FromTicks(left), DeliverySettings.Forever, TimeSpan.Zero);
            Interlocked.Add(ref _lastWaits, (start - RealTime.Now).Ticks);
        }
    }

    /// <inheritdoc/>
    protected sealed override void Start()
    {
        _spool = _settings.SpoolFolder is { } folder ? new SpoolOpener(Runner, folder, Format.Name, _settings.SpoolBytes) : null;
        var spool = _spool?.Open();
        _queue = new DeliveryQueue(spool ?? (IRecordStore)new MemoryStore(_settings.QueueSize, _settings.QueueBytes), _settings);
        while (_inherited?.Count > 0)
        {
            Enqueue(_inherited.Dequeue(), null);
        }

        _inherited = null;
        _sender = new Sender(Runner, _queue, CreateTransport, _settings, spool is null ? _spool : null);
    }

    /// <inheritdoc/>
    protected sealed override void EndBatch()
    {
    }

    /// <inheritdoc/>
    protected sealed override void Tick() => ReportOverflow();

    /// <inheritdoc/>
    protected sealed override void Flush()
    {
        bool isEnding = ProcessEnd.IsNear;
        if (!isEnding && !Context.Stopping.HasHostStopped)
        {
            _queue.AwaitSent(DeliverySettings.Forever, Longer(_settings.GracePeriod, LeastFlushPatience), TimeSpan.Zero);
            return;
        }

        var start = RealTime.Now;
        bool isSent = _queue.AwaitSent(GraceLeft(), DeliverySettings.Forever, TimeSpan.Zero);
        Context.Stopping.AddSince(start);
        if (!isSent && isEnding && _queue.Store is MemoryStore memory)
        {
            Context.ReportAside($"Appender \"{Name}\" has {memory.Count} unsent events, which are lost if the process ends now.");
        }

        if (isEnding)
        {
            _sender.Settle();
            ReportOverflow();
        }
    }

    /// <inheritdoc/>
    protected sealed override void Stop()
    {
        _queue.Close();
        bool isReplaced = Runner.IsBeingReplaced && Runner.Owner is null;
        var whenDown = isReplaced ? TimeSpan.Zero : _settings.GraceWhenDown;
        bool isSent = _queue.AwaitSent(GraceLeft(), DeliverySettings.Forever, whenDown);
        _sender.Stop(breaksOff: !isSent);
        _queue.Abandon();
        if (_queue.Store is MemoryStore { Count: > 0 } left)
        {
            Leave(left);
        }
        else if (!isSent && _queue.Store is Spool && isReplaced)
        {
            WarnIfSpoolIsLeft();
        }
        else if (!isSent && _queue.Store is Spool)
        {
            Context.ReportAside(
                $"Appender \"{Name}\" has stopped with events in its spool. They are sent after the next start.",
                StatusLevel.Warning);
        }

        ReportOverflow();
    }

    private static TimeSpan Longer(TimeSpan one, TimeSpan other) => one > other ? one : other;

    // A server that is well gets the last events, however long the shutdown has taken so far.
    private TimeSpan GraceLeft()
    {
        var least = _settings.GracePeriod < LeastGrace ? _settings.GracePeriod : LeastGrace;
        return Longer(_settings.GracePeriod - Context.Stopping.Spent, Runner.Fault is null ? least : TimeSpan.Zero);
    }

    private void WarnIfSpoolIsLeft()
    {
        if (Runner.Successor?.Facts.Paths.Contains(_settings.SpoolFolder) != true)
        {
            Context.ReportAside(
                $"Appender \"{Name}\" leaves unsent events in \"{_settings.SpoolFolder}\", which is no longer its spool. "
                + "They are sent when an appender of its kind has that folder again.",
                StatusLevel.Warning);
        }
    }

    /// <summary>
    /// Gives unsent records to the appender that takes its place, or to a spool that has come free, or drops them.
    /// </summary>
    private void Leave(MemoryStore left)
    {
        if (Runner.Successor?.Appender is ShippingAppender next && next.Format.Name == Format.Name)
        {
            next._inherited = left;
            return;
        }

        int lost = left.Count;
        using (var spool = _spool?.Open())
        {
            lost = spool?.TakeOver(left) ?? lost;
        }

        Health.CountFailed(lost);
        if (lost > 0)
        {
            Context.ReportAside($"Appender \"{Name}\" stopped with {lost} unsent events, which are dropped. "
                + "Add a \"spool\" to keep them, or raise \"shutdownGracePeriod\".");
        }
    }

    /// <param name="record">The record.</param>
    /// <param name="logEvent">Its event, if a caller is there that could wait.</param>
    private bool Enqueue(ReadOnlySpan<byte> record, LogEvent? logEvent)
    {
        try
        {
            return _queue.TryAdd(record, TimeSpan.Zero) || EnqueueInTime(record, logEvent);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            Health.CountFailed(1);
            Status.ReportFault($"Appender \"{Name}\" cannot write to its spool, and counts what it loses.", exception);
            return false;
        }
    }

    private bool EnqueueInTime(ReadOnlySpan<byte> record, LogEvent? logEvent)
    {
        var least = Replay.IsUnderWay && Runner.Fault is null ? WaitSlice : TimeSpan.Zero;
        var deadline = RealTime.After(Longer(_settings.AppendTimeout, least));
        while (logEvent is not null && !deadline.HasPassed && _queue.CanTake(record.Length))
        {
            if (_queue.TryAdd(record, deadline.Left < WaitSlice ? deadline.Left : WaitSlice))
            {
                return true;
            }

            if (!deadline.HasPassed && MustGiveWay())
            {
                Runner.Defer(logEvent);
                return false;
            }
        }

        Health.CountDropped(1);
        Interlocked.Increment(ref _overflow);
        return false;
    }

    // A reload has another appender for it, or the client library needs the very thread that would wait for it.
    private bool MustGiveWay() =>
        Runner.HandsOver || (this is not ReadyShippingAppender && ThreadPoolLoad.IsStarvedByThisThread);

    private void ReportOverflow()
    {
        if (Interlocked.Exchange(ref _overflow, 0) is > 0 and long count)
        {
            string fix = _queue.Store is Spool ? "its spool was full. Raise \"maxSpoolSize\""
                : "its queue was full. Raise \"queueSize\" or \"maxQueueBytes\", add a \"spool\"";
            Context.ReportAside(
                $"Appender \"{Name}\" dropped {count} events, since {fix}, or make callers wait with \"neverBlock\" false.",
                StatusLevel.Warning);
        }
    }
}

/// <summary>One of our own, whose settings are read before it is made. Its transport needs no thread pool.</summary>
internal sealed class ReadyShippingAppender(
    string target, DeliverySettings settings, RecordFormat format, Func<LogTransport> createTransport)
    : ShippingAppender(settings, format)
{
    protected override string Target => target;

    protected override LogTransport CreateTransport() => createTransport();
}
