namespace Springwood.History;

/// <summary>
/// Picks a story's events from those that go by. An errorId comes after the events that led to it, so the last events that were
/// not taken are kept, and looked at again when the story learns an id.
/// </summary>
internal sealed class LiveStory(Story story, Action<FileMatch> receive)
{
    public const int MostKept = 10_000;

    private const int MostKeptCharacters = 16 * 1024 * 1024;

    private readonly Queue<FileMatch> _kept = new();
    private long _keptCharacters;

    public void Add(FileMatch match)
    {
        int known = story.Count;
        if (!story.Take(match.Entry, 0, int.MaxValue))
        {
            Keep(match);
            return;
        }

        var taken = new List<FileMatch> { match };
        while (story.Count > known)
        {
            known = story.Count;
            TakeKept(taken);
        }

        foreach (var each in taken.OrderBy(each => each.Ticks).ThenBy(each => each.Offset))
        {
            receive(each);
        }
    }

    private static long SizeOf(LogEntry entry) =>
        entry.Json?.Length
            ?? entry.Message.Length + (entry.Exception?.Length ?? 0) + entry.Fields.Sum(field => field.Value.Length);

    private void TakeKept(List<FileMatch> taken)
    {
        var kept = _kept.ToArray();
        _kept.Clear();
        _keptCharacters = 0;
        foreach (var match in kept)
        {
            if (story.Take(match.Entry, 0, int.MaxValue))
            {
                taken.Add(match);
            }
            else
            {
                Keep(match);
            }
        }
    }

    private void Keep(FileMatch match)
    {
        _kept.Enqueue(match);
        _keptCharacters += SizeOf(match.Entry);
        while (_kept.Count > MostKept || _keptCharacters > MostKeptCharacters)
        {
            _keptCharacters -= SizeOf(_kept.Dequeue().Entry);
        }
    }
}
