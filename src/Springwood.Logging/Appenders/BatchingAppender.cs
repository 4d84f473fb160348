namespace Springwood.Logging.Appenders;

/// <summary>
/// An appender that holds events back and writes several at once. Only it knows what becomes of each, so it tells
/// <see cref="Health"/>. Those that it has not accounted for when it has stopped count as dropped.
/// </summary>
public abstract class BatchingAppender : Appender
{
    /// <summary>Where it counts its events and reports its failures. Available from <see cref="Appender.Start"/> on.</summary>
    protected AppenderHealth Health => Runner.Health;

    /// <summary>
    /// Makes each event's record before the caller takes its turn, so that threads format side by side. It is read once, when the
    /// appender has been made.
    /// </summary>
    protected virtual LogEncoder? Encoder => null;

    /// <summary>How often <see cref="Tick"/> is called.</summary>
    protected virtual TimeSpan TickPeriod => TimeSpan.FromSeconds(1);

    // The runner's way to the protected members.
    internal LogEncoder? CallEncoder() => Encoder;

    internal TimeSpan CallTickPeriod() => TickPeriod;

    internal void CallAdd(LogEvent logEvent, ReadOnlySpan<byte> record, bool isInBatch) => Add(logEvent, record, isInBatch);

    internal void CallEndBatch() => EndBatch();

    internal void CallTick() => Tick();

    /// <summary>Takes an event, to write now or later. If this throws, the event counts as failed.</summary>
    /// <param name="logEvent">The event, which is reused after this returns.</param>
    /// <param name="record">The output of <see cref="Encoder"/>, or nothing. It is reused too.</param>
    /// <param name="isInBatch">Whether it comes from a queue, which will call <see cref="EndBatch"/> shortly.</param>
    protected abstract void Add(LogEvent logEvent, ReadOnlySpan<byte> record, bool isInBatch);

    /// <summary>A queue in front of it has no more events for now. By default it flushes.</summary>
    protected virtual void EndBatch() => Flush();

    /// <summary>Called on a timer, so that no event is held for long. By default it flushes.</summary>
    protected virtual void Tick() => Flush();

    /// <inheritdoc/>
    protected sealed override void Append(LogEvent logEvent)
    {
        var record = new LogBuffer();
        Encoder?.Encode(logEvent, record);
        Add(logEvent, record.Written, isInBatch: false);
    }
}
