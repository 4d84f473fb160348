namespace Springwood.History;

/// <summary>What a scan has met, besides its matches.</summary>
internal sealed class ScanCounts
{
    /// <summary>All lines, blank and broken ones too.</summary>
    public long Lines { get; set; }

    /// <summary>The events that were parsed, or whose start shows what they are.</summary>
    public long Events { get; set; }

    /// <summary>The lines that look like JSON objects and were ruled out unparsed. Some may be broken inside.</summary>
    public long Unparsed { get; set; }

    public long Broken { get; set; }

    /// <summary>The broken lines that may have been wanted events.</summary>
    public long Lost { get; set; }

    public long FirstBrokenLine { get; set; }

    public string? FirstProblem { get; set; }

    /// <summary>Whether the log ends in a line that is not yet whole.</summary>
    public bool IsUnfinished { get; set; }

    /// <summary>Adds the counts of the lines that follow these.</summary>
    public void Add(ScanCounts next)
    {
        if (FirstProblem is null && next.FirstProblem is not null)
        {
            FirstProblem = next.FirstProblem;
            FirstBrokenLine = Lines + next.FirstBrokenLine;
        }

        Lines += next.Lines;
        Events += next.Events;
        Unparsed += next.Unparsed;
        Broken += next.Broken;
        Lost += next.Lost;
        IsUnfinished |= next.IsUnfinished;
    }
}
