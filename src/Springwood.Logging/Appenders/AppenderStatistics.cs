namespace Springwood.Logging;

/// <summary>
/// What became of the events that passed an appender's filters. After a flush, written and dropped add up to them.
/// </summary>
public sealed record AppenderStatistics
{
    internal AppenderStatistics(string name, long written, long dropped, long failed, string? fault)
    {
        Name = name;
        Written = written;
        Dropped = dropped;
        Failed = failed;
        Fault = fault;
    }

    /// <summary>The appender's name.</summary>
    public string Name { get; }

    /// <summary>The events that it wrote.</summary>
    public long Written { get; }

    /// <summary>The events that it lost, for whatever reason.</summary>
    public long Dropped { get; }

    /// <summary>Those of the dropped events that were lost to a fault, and not to a full queue.</summary>
    public long Failed { get; }

    /// <summary>Why it cannot write at present, or null if it can.</summary>
    public string? Fault { get; }
}
