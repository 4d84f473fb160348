namespace Springwood.History;

/// <summary>
/// What a search of files is for: a list of things, for each of which every part of every log is searched once. A query is one
/// thing. A story's things are its ids, and it learns more of them as the search goes on.
/// </summary>
internal abstract class SearchGoal
{
    public abstract int Count { get; }

    /// <summary>No wanted event is older than this.</summary>
    public virtual DateTimeOffset? Since => null;

    public virtual TimeRange? Range => null;

    public static SearchGoal Of(HistoryQuery query) => new QueryGoal(query);

    public static SearchGoal Of(Story story) => new StoryGoal(story);

    public abstract Needles? NeedlesFor(int from, int to);

    public abstract bool Take(LogEntry entry, int from, int to);

    private sealed class QueryGoal(HistoryQuery query) : SearchGoal
    {
        private readonly Needles? _needles = QueryNeedles.Of(query);

        public override int Count => 1;

        public override DateTimeOffset? Since => query.Since;

        public override TimeRange? Range { get; } = TimeRange.Of(query);

        public override Needles? NeedlesFor(int from, int to) => _needles;

        public override bool Take(LogEntry entry, int from, int to) => query.Matches(entry);
    }

    private sealed class StoryGoal(Story story) : SearchGoal
    {
        private Prepared? _last;

        public override int Count => story.Count;

        public override Needles? NeedlesFor(int from, int to)
        {
            // Neighbouring parts nearly always lack the same ids.
            if (Volatile.Read(ref _last) is not { } last || last.From != from || last.To != to)
            {
                last = new Prepared(from, to, Needles.ForAny(story.Between(from, to)));
                Volatile.Write(ref _last, last);
            }

            return last.Needles;
        }

        public override bool Take(LogEntry entry, int from, int to) => story.Take(entry, from, to);

        private sealed record Prepared(int From, int To, Needles? Needles);
    }
}
