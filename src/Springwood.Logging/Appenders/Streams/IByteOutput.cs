namespace Springwood.Logging.Appenders;

/// <summary>
/// Where a <see cref="StreamAppender"/> puts its bytes. It is called in that appender's turn, and may throw.
/// </summary>
internal interface IByteOutput
{
    /// <summary>Whether it has yet to get its first byte, so that a header is due.</summary>
    bool IsEmpty { get; }

    /// <summary>Whether it ends in part of a record, which the next must not join.</summary>
    bool IsTorn { get; }

    /// <summary>What it is, and which files it writes to.</summary>
    AppenderFacts Describe();

    /// <summary>Opens it, if it is not open.</summary>
    void Open(AppenderContext context);

    /// <summary>Writes whole records. On failure, <paramref name="written"/> has the bytes that did get out.</summary>
    void Write(ReadOnlySpan<byte> bytes, ref int written);

    /// <summary>Called each second, to catch up with what other programs have done to it.</summary>
    void Watch(AppenderContext context);

    /// <summary>Closes it, if it is open.</summary>
    void Close();
}

/// <summary>An output that moves on to another file from time to time. Moments are UTC ticks.</summary>
internal interface IRollingOutput : IByteOutput
{
    /// <summary>Whether <see cref="Roll"/> is to come before an event, given the bytes that are yet to be written.</summary>
    bool IsDue(long moment, int pending);

    /// <summary>Moves on to the file for an event.</summary>
    void Roll(AppenderContext context, long moment);

    /// <summary>Closes the file of a period that is over, since another process cannot compress it while it is open.</summary>
    void LetGoIfEnded();
}
