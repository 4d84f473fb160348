namespace Springwood.Logging.Diagnosis;

/// <summary>
/// A target's id in an engine, and what it has met there. All are equal, so that a target's equality stays its rule's.
/// </summary>
internal sealed class TargetUse
{
    private long _matched;

    public string Id { get; init; } = Context.ErrorIds.Create();

    /// <summary>Whether it is set for all instances.</summary>
    public bool IsShared { get; init; }

    /// <summary>How many events it has let through.</summary>
    public long Matched => Interlocked.Read(ref _matched);

    /// <summary>Whether it has been compared with some work, and none of that had its key.</summary>
    public bool LacksKey => HasMissedKey && !HasSeenKey;

    private bool HasMissedKey { get; set; }

    private bool HasSeenKey { get; set; }

    public void CountMatch() => Interlocked.Increment(ref _matched);

    // Each flag is written once, so that threads only ever read what they share.
    public void NoteKey(bool isPresent)
    {
        if (isPresent && !HasSeenKey)
        {
            HasSeenKey = true;
        }
        else if (!isPresent && !HasMissedKey)
        {
            HasMissedKey = true;
        }
    }

    public override bool Equals(object? obj) => obj is TargetUse;

    public override int GetHashCode() => 0;
}
