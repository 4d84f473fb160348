namespace Springwood.History;

/// <summary>What one search can read.</summary>
/// <param name="Events">For a filter.</param>
/// <param name="Stories">For an id: also the waits that are only in memory.</param>
internal sealed record HistoryReach(CombinedHistory Events, CombinedHistory Stories)
{
    /// <summary>Whether events with an id are known to be gone from every source.</summary>
    public Func<string, bool> HasLostSomeOf { get; init; } = static _ => false;

    /// <summary>What is beyond its reach, and how to get there.</summary>
    public string? Advice { get; init; }
}
