using System.Runtime.CompilerServices;

namespace Springwood.History;

/// <summary>Finds all the events of a piece of work, by following the ids that its events share.</summary>
internal static class StorySearch
{
    /// <summary>Each event of the work that has one of these ids, once, in any order.</summary>
    public static IAsyncEnumerable<LogEntry> FindAsync(
        ILogHistory history, IReadOnlyList<string> ids, SearchProgress progress, CancellationToken ct)
    {
        var story = new Story(ids, progress);
        return history is IStoryHistory follower
            ? follower.FollowAsync(story, progress, ct)
            : FindInRoundsAsync(history, story, progress, ct);
    }

    private static async IAsyncEnumerable<LogEntry> FindInRoundsAsync(
        ILogHistory history, Story story, SearchProgress progress, [EnumeratorCancellation] CancellationToken ct)
    {
        for (int searched = 0; searched < story.Count;)
        {
            int known = story.Count;
            var query = new HistoryQuery { Ids = story.Between(searched, known) };
            await foreach (var entry in history.SearchAsync(query, progress, ct).ConfigureAwait(false))
            {
                if (story.Take(entry, searched, known))
                {
                    yield return entry;
                }
            }

            searched = known;
        }
    }
}
