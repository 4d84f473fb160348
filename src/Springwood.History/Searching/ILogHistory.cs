namespace Springwood.History;

/// <summary>A place where past events can be searched. Register one in the container, and the diagnostics page uses it.</summary>
public interface ILogHistory
{
    /// <summary>What the page calls it, such as "the log table".</summary>
    string Name { get; }

    /// <summary>
    /// The events that match, newest first as far as that is cheap. It may give more than those: the caller applies
    /// <see cref="HistoryQuery.Matches"/> again, sorts, and stops reading when it has enough.
    /// </summary>
    IAsyncEnumerable<LogEntry> SearchAsync(HistoryQuery query, SearchProgress progress, CancellationToken cancellationToken);
}
