namespace Springwood.Context;

/// <summary>
/// Keeps a chain short when each round of some work starts the next from inside its own pushes. The next round inherits them and
/// never takes them out, so a frame that has ended hides for good what it covers.
/// </summary>
internal static class Compaction
{
    /// <summary>The same context, on a chain without the frames that can never be seen again.</summary>
    public static Frame Of(Frame top)
    {
        var frames = new List<Frame>();
        for (var frame = top; frame is not null; frame = frame.Parent)
        {
            frames.Add(frame);
        }

        bool[] isCovered = FindCovered(frames);
        var placed = new HashSet<object>();
        Frame? result = null;
        int length = 0;
        for (int i = frames.Count - 1; i >= 0; i--)
        {
            // The oldest frame of a key gives the key its place.
            var subjects = SubjectsOf(frames[i]);
            if (isCovered[i] && placed.IsSupersetOf(subjects))
            {
                continue;
            }

            placed.UnionWith(subjects);
            result = frames[i].Parent == result ? frames[i] : frames[i].MovedOnto(result);
            length++;
        }

        result!.PostponeCompaction(length);
        return result;
    }

    private static bool[] FindCovered(List<Frame> newestFirst)
    {
        var ended = new HashSet<object>();
        bool[] isCovered = new bool[newestFirst.Count];
        for (int i = 0; i < newestFirst.Count; i++)
        {
            if (newestFirst[i] is { HasEnded: true } frame)
            {
                var subjects = SubjectsOf(frame);
                isCovered[i] = ended.IsSupersetOf(subjects);
                ended.UnionWith(subjects);
            }
        }

        return isCovered;
    }

    /// <summary>What a frame sets: its keys, or the kind of scope or unit that it is.</summary>
    private static object[] SubjectsOf(Frame frame) => frame switch
    {
        UnlistedScopeFrame scope => [scope.StateType],
        { OpensUnit: true } => [typeof(MdcUnit)],
        _ => [.. Enumerable.Range(0, frame.Count).Select(i => frame[i].Key)],
    };
}
