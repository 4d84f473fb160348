namespace Springwood.History;

/// <summary>An event that a search of files has found, and what puts it in order.</summary>
/// <param name="Entry">The event.</param>
/// <param name="Ticks">Its time, or if it has none that of the match before it.</param>
/// <param name="LogTicks">The time of its log's first event, or 0.</param>
/// <param name="LogRank">Its log's place, from the newest.</param>
/// <param name="Offset">Where its first line begins in the log's text.</param>
internal sealed record FileMatch(LogEntry Entry, long Ticks, long LogTicks, int LogRank, long Offset);
