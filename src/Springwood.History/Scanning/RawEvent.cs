namespace Springwood.History;

/// <summary>The text of one event, unwrapped and whole but not yet parsed. Its bytes last until the next line is read.</summary>
/// <param name="line">The text, with the wrapper of its first line.</param>
/// <param name="offset">Where its first line begins.</param>
/// <param name="number">The number of that line.</param>
internal struct RawEvent(WrappedLine line, long offset, long number)
{
    public WrappedLine Line = line;

    public readonly long Offset => offset;

    public readonly long Number => number;

    public RawEventKind Kind { get; set; }

    /// <summary>Whether the log ends inside it, as it does while its writer is at work.</summary>
    public bool IsUnfinished { get; set; }
}
