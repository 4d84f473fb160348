using System.Runtime.CompilerServices;

namespace Springwood.History;

/// <summary>
/// Searches several sources as one. An event that more than one has comes once, from the first. A source that fails is a gap, and
/// the others are still searched.
/// </summary>
internal sealed class CombinedHistory(IReadOnlyList<HistorySource> sources) : IStoryHistory
{
    public string Name => string.Join(", ", Names);

    public IEnumerable<string> Names => sources.Select(source => source.History.Name).Distinct();

    public IEnumerable<string> Caveats => sources.Select(source => source.Caveat).OfType<string>();

    public async IAsyncEnumerable<LogEntry> SearchAsync(
        HistoryQuery query, SearchProgress progress, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var repeats = new Repeats(sources.Count, progress);
        foreach (var (index, source) in sources.Index())
        {
            var asked = source.Files?.Adapt(query, progress) ?? query;
            var found = Read(
                source, () => source.History.SearchAsync(asked, progress, cancellationToken), progress, cancellationToken);
            await foreach (var entry in found.ConfigureAwait(false))
            {
                if (!(entry.Time < progress.OldestWanted) && query.Matches(entry) && repeats.IsFirst(entry, index))
                {
                    yield return entry;
                }
            }
        }
    }

    /// <summary>Each source is asked for each id once, and any of them may teach the story an id for the others.</summary>
    public async IAsyncEnumerable<LogEntry> FollowAsync(
        Story story, SearchProgress progress, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var repeats = new Repeats(sources.Count, progress);
        int[] searched = new int[sources.Count];
        var failed = new HashSet<HistorySource>();
        while (Array.FindIndex(searched, count => count < story.Count) is >= 0 and int index)
        {
            var source = sources[index];
            int from = searched[index];
            int to = story.Count;
            var follower = from == 0 ? source.History as IStoryHistory : null;
            var found = Read(source, Search, progress, cancellationToken, () => failed.Add(source));
            await foreach (var entry in found.ConfigureAwait(false))
            {
                if ((follower is not null || story.Take(entry, from, to)) && repeats.IsFirst(entry, index))
                {
                    if (source.Selection is { } selection)
                    {
                        progress.AddGap(selection);
                    }

                    yield return entry;
                }
            }

            searched[index] = follower is null ? to : story.Count;
            if (failed.Contains(source))
            {
                searched[index] = int.MaxValue;
            }

            IAsyncEnumerable<LogEntry> Search() => follower?.FollowAsync(story, progress, cancellationToken)
                ?? source.History.SearchAsync(new HistoryQuery { Ids = story.Between(from, to) }, progress, cancellationToken);
        }
    }

    private static async IAsyncEnumerable<LogEntry> Read(
        HistorySource source,
        Func<IAsyncEnumerable<LogEntry>> search,
        SearchProgress progress,
        [EnumeratorCancellation] CancellationToken token,
        Action? onFailure = null)
    {
        // The outer one turns a throw at the start or at the disposal into one at a step.
        var entries = Entries().GetAsyncEnumerator(token);
        await using (entries.ConfigureAwait(false))
        {
            while (await TryStepAsync().ConfigureAwait(false))
            {
                token.ThrowIfCancellationRequested();
                yield return LateSecrets.Mask(source.Files?.Attribute(entries.Current) ?? entries.Current);
            }
        }

        async IAsyncEnumerable<LogEntry> Entries()
        {
            await foreach (var entry in search().ConfigureAwait(false))
            {
                yield return entry;
            }
        }

        async Task<bool> TryStepAsync()
        {
            try
            {
                return await entries.MoveNextAsync().ConfigureAwait(false);
            }
            catch (Exception failure)
            {
                token.ThrowIfCancellationRequested();
                progress.AddGap(source.Scrub($"Could not search {source.History.Name}: {failure.Message}"));
                onFailure?.Invoke();
                return false;
            }
        }
    }
}
