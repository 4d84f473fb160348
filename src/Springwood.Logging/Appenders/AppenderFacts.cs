namespace Springwood.Logging.Appenders;

/// <summary>
/// An appender whose calls are our code, as any shipping appender's are. It bounds its own waits, and flushes as it stops.
/// </summary>
internal interface IBuiltInAppender
{
    AppenderFacts Describe();
}

/// <summary>What the engine and the tool know of an appender. Of a user's class they know only the name.</summary>
/// <param name="Description">What it is and where it writes, in a few words. Never a credential.</param>
internal sealed record AppenderFacts(string Description)
{
    /// <summary>Its encoder, for a sample line.</summary>
    public LogEncoder? Encoder { get; init; }

    /// <summary>The full paths and name patterns that it writes to, to find two appenders on one file.</summary>
    public IReadOnlyList<string> Paths { get; init; } = [];

    /// <summary>Where its events can be searched, if anywhere.</summary>
    public LogStore? Store { get; init; }

    /// <summary>The appenders that it writes to.</summary>
    public IReadOnlyList<AppenderRunner> Children { get; init; } = [];

    /// <summary>Whether it gives them each event as it is, so that one that comes too late can go straight to them.</summary>
    public bool IsTransparent { get; init; }

    /// <summary>Whether it writes to a reader that may stop reading for good, as that of standard output may.</summary>
    public bool MayStall { get; init; }

    /// <summary>Whether it works through a client library, which may log in turn.</summary>
    public bool MayLog { get; init; }

    /// <summary>How long a log call waits for it once all room is taken, and nothing moves.</summary>
    public TimeSpan Patience { get; init; } = AppenderRunner.StallLimit;

    /// <summary>Whether a call below WARN never waits for it.</summary>
    public bool MayDiscard { get; init; }

    /// <summary>Whether it would take a file for one of its archives, and so compress or delete it.</summary>
    public Func<string, bool> TakesForArchive { get; init; } = static _ => false;

    /// <summary>How many events it has taken and not counted. It is asked only when it hangs, and so holds still.</summary>
    public Func<int> Held { get; init; } = static () => 0;

    /// <summary>Tells it that an appender which it used to write to has hung, and perhaps has its thread.</summary>
    public Action<AppenderRunner> LeaveBehind { get; init; } = static _ => { };

    /// <summary>Why it cannot write at present, where that is not for a failed write.</summary>
    public Func<string?> Fault { get; init; } = static () => null;
}
