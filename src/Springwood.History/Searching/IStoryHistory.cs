namespace Springwood.History;

/// <summary>A history that can take on new ids in the middle of a search, and so needs fewer passes than rounds would.</summary>
internal interface IStoryHistory : ILogHistory
{
    /// <summary>Searches until the story learns no more ids, and gives each event that it takes.</summary>
    IAsyncEnumerable<LogEntry> FollowAsync(Story story, SearchProgress progress, CancellationToken cancellationToken);
}
