namespace Springwood.History;

/// <summary>A stretch of a log that one thread searches at a time.</summary>
internal sealed class LogPart(LogParts log, int index, long start, long end)
{
    public LogParts Log => log;

    public int Index => index;

    public long Start => start;

    public long End => end;

    /// <summary>For how many things of the goal it has been searched.</summary>
    public int Searched { get; set; }

    public bool IsBusy { get; set; }

    /// <summary>What its first scan met.</summary>
    public ScanCounts? Counts { get; set; }
}
