namespace Springwood.Components;

/// <summary>A flow's wait for one lock while it holds others. The waits under way are kept, to refuse a deadlock.</summary>
internal sealed class LockWait
{
    private static readonly List<LockWait> UnderWay = [];

    private readonly List<SubscriberLock> _held;
    private readonly SubscriberLock _wanted;

    private LockWait(List<SubscriberLock> held, SubscriberLock wanted)
    {
        _held = held;
        _wanted = wanted;
    }

    /// <summary>Null if the wait would never end: the flow holds that lock, or one that its holder waits for.</summary>
    public static LockWait? TryBegin(List<SubscriberLock> held, SubscriberLock wanted)
    {
        var wait = new LockWait(held, wanted);
        if (held.Count == 0)
        {
            return wait;
        }

        lock (UnderWay)
        {
            if (Behind(wanted).Overlaps(held))
            {
                return null;
            }

            UnderWay.Add(wait);
            return wait;
        }
    }

    public void End()
    {
        if (_held.Count > 0)
        {
            lock (UnderWay)
            {
                UnderWay.Remove(this);
            }
        }
    }

    /// <summary>A lock, and all that must be released before it can be.</summary>
    private static HashSet<SubscriberLock> Behind(SubscriberLock first)
    {
        HashSet<SubscriberLock> found = [first];
        for (int known = 0; known < found.Count;)
        {
            known = found.Count;
            found.UnionWith(UnderWay.FindAll(wait => found.Overlaps(wait._held)).Select(wait => wait._wanted));
        }

        return found;
    }
}
