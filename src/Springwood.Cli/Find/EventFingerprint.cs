namespace Springwood.Cli.Find;

/// <summary>What tells an event from others, and shows it to be the same in another log.</summary>
/// <param name="Likeness">A hash of what every form keeps: the millisecond, the level, the message and the ids.</param>
/// <param name="Content">A hash of all that it has, or 0 if another instance may have written the very same.</param>
/// <param name="Log">The number of its log.</param>
/// <param name="IsJson">False for an event of the console.</param>
internal sealed record EventFingerprint(int Likeness, int Content, int Log, bool IsJson)
{
    /// <summary>Null for an event with no time.</summary>
    public static EventFingerprint? Of(FileMatch match)
    {
        var entry = match.Entry;
        if (entry.Time is null)
        {
            return null;
        }

        int likeness = HashCode.Combine(
            EventLikeness.Of(entry),
            entry.Find(IdKeys.Error),
            entry.Find(IdKeys.Request),
            entry.Find(IdKeys.Run),
            entry.Find(IdKeys.Message));
        return new(likeness, HasOneWriter(entry) ? ContentOf(entry) : 0, match.LogRank, entry.Json is not null);
    }

    // A broadcast message reaches every instance at once, with the ids of the work that sent it.
    private static bool HasOneWriter(LogEntry entry) => entry.Find(IdKeys.Error) is not null
        || (entry.Find(IdKeys.Message) is null && (entry.Find(IdKeys.Run) ?? entry.Find(IdKeys.Request)) is not null);

    private static int ContentOf(LogEntry entry)
    {
        var hash = default(HashCode);
        hash.Add((entry.Time, entry.Service, entry.Instance, entry.Logger, entry.Thread, entry.Message));
        foreach (var (key, value) in entry.Fields)
        {
            hash.Add((key, value));
        }

        return hash.ToHashCode() | 1;
    }
}
